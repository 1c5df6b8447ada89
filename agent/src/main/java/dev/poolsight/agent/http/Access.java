package dev.poolsight.agent.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.config.HttpConfig;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Decides who may read: anyone, or those with the bearer token or the user's password. */
final class Access {
  /** Comparing digests takes the same time whatever the secret's length and content. */
  private final Map<String, byte[]> digestByScheme = new LinkedHashMap<>();

  Access(HttpConfig config, SecretReader secrets) {
    String username = config.username();
    String password =
        secrets.read("http.password_file", config.passwordFile(), "POOLSIGHT_HTTP_PASSWORD");
    if (username != null && password != null) {
      byte[] pair = (username + ":" + password).getBytes(UTF_8);
      digestByScheme.put("basic", Sha256.of(Base64.getEncoder().encodeToString(pair)));
    } else if (username != null) {
      throw new BadInputException(
          "http.username needs a password. Set http.password_file or POOLSIGHT_HTTP_PASSWORD.");
    } else if (password != null) {
      throw new BadInputException("An HTTP password is set without a user. Set http.username.");
    }
    String token = secrets.read("http.token_file", config.tokenFile(), "POOLSIGHT_HTTP_TOKEN");
    if (token != null) {
      if (!token.strip().matches("[!-~]+")) {
        throw new BadInputException(
            "The HTTP bearer token cannot be sent in a header. Use one word of printable ASCII.");
      }
      digestByScheme.put("bearer", Sha256.of(token.strip()));
    }
  }

  boolean isOpen() {
    return digestByScheme.isEmpty();
  }

  boolean allows(@Nullable String authorization) {
    if (isOpen()) {
      return true;
    }
    String[] parts = authorization == null ? new String[0] : authorization.strip().split(" +", 2);
    byte[] wanted = parts.length < 2 ? null : digestByScheme.get(parts[0].toLowerCase(Locale.ROOT));
    return wanted != null && MessageDigest.isEqual(wanted, Sha256.of(parts[1]));
  }

  /** The values of the WWW-Authenticate header. */
  List<String> challenges() {
    return digestByScheme.keySet().stream()
        .map(
            scheme ->
                scheme.equals("basic")
                    ? "Basic realm=\"Poolsight\", charset=\"UTF-8\""
                    : "Bearer realm=\"Poolsight\"")
        .toList();
  }
}
