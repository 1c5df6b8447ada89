package dev.poolsight.agent.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.decode.file.TextFiles;
import java.nio.file.Path;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Makes the {@code Authorization} header and the user's own. No message here may quote a secret.
 */
final class Credentials {
  static final String TOKEN = "POOLSIGHT_SOURCE_TOKEN";
  static final String BASIC_AUTH = "POOLSIGHT_SOURCE_BASIC_AUTH";
  static final String HEADERS = "POOLSIGHT_SOURCE_HEADERS";

  /** Those that this client, or the Java one beneath it, sets itself. */
  private static final Pattern RESERVED =
      Pattern.compile(
          "(?i)accept|authorization|connection|content-(length|type)|expect|host|upgrade");

  private static final Pattern HEADER = Pattern.compile("([\\w-]+):[ \\t]*([!-~][ -~]*)");

  private Credentials() {}

  /** Further headers, one a line, such as a tenant's. Any of them may be a secret. */
  static Map<String, String> headers(SourceOptions options, Map<String, String> environment) {
    String text =
        options.headerFile != null
            ? read(options.headerFile)
            : environment.getOrDefault(HEADERS, "");
    Map<String, String> headers = new LinkedHashMap<>();
    for (String line : text.lines().filter(one -> !one.isBlank()).toList()) {
      Matcher header = HEADER.matcher(line.strip());
      if (!header.matches()) {
        throw new BadInputException(
            "Write each of the source's headers on a line, as NAME: VALUE.");
      }
      if (RESERVED.matcher(header.group(1)).matches()) {
        throw new BadInputException(
            "The source's headers may not include " + header.group(1) + ", which Poolsight sets.");
      }
      headers.put(header.group(1), header.group(2));
    }
    return headers;
  }

  /** A file named on the command line wins over the environment. */
  static @Nullable String authorization(SourceOptions options, Map<String, String> environment) {
    boolean files = options.tokenFile != null || options.basicAuthFile != null;
    String token = files ? read(options.tokenFile) : environment.getOrDefault(TOKEN, "").strip();
    String basic = files ? read(options.basicAuthFile) : environment.getOrDefault(BASIC_AUTH, "");
    if (!token.isEmpty() && !basic.isEmpty()) {
      throw new BadInputException(
          "Both a token and basic auth are given for the source. Give one.");
    }
    if (!token.isEmpty()) {
      String bare = token.replaceFirst("^Bearer +", "");
      if (!bare.matches("[!-~]+")) {
        throw new BadInputException("The source's token must be one word of printable ASCII.");
      }
      return "Bearer " + bare;
    }
    if (!basic.isEmpty() && (!basic.contains(":") || basic.contains("\n"))) {
      throw new BadInputException("The source's basic auth must be one line, USER:PASSWORD.");
    }
    return basic.isEmpty() ? null : basic(basic);
  }

  static String basic(String userAndPassword) {
    return "Basic " + Base64.getEncoder().encodeToString(userAndPassword.getBytes(UTF_8));
  }

  /** The texts in a header made here that must never be printed. */
  static List<String> secretsOf(String header) {
    String credential = header.substring(header.indexOf(' ') + 1);
    if (header.startsWith("Bearer ")) {
      return List.of(credential);
    }
    String plain = new String(Base64.getDecoder().decode(credential), UTF_8);
    String password = plain.substring(plain.indexOf(':') + 1);
    return password.isEmpty() ? List.of(credential, plain) : List.of(credential, password);
  }

  private static String read(@Nullable Path file) {
    if (file == null) {
      return "";
    }
    String secret = TextFiles.read(file).strip();
    if (secret.isEmpty()) {
      throw TextFiles.unreadable(file, "it is empty");
    }
    return secret;
  }
}
