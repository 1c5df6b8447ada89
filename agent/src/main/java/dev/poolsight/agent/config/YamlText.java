package dev.poolsight.agent.config;

import dev.poolsight.agent.BadInputException;
import java.io.StringReader;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.reader.ReaderException;

/** Parses YAML into nodes, which keep their line and their text as typed: `010` stays `010`. */
final class YamlText {
  private static final String QUOTED = "\"(?:[^\"\\\\\\n]++|\\\\.)*+\"|'[^'\\n]*+'";

  /** No-break spaces (group 1) and zero-width marks (2) come with text pasted from a web page. */
  private static final Pattern PASTED =
      Pattern.compile(QUOTED + "|([\\u00a0\\u2007\\u202f])|([\\u200b\\ufeff])");

  /** A comment in the style of Java (group 1), outside quotes and YAML's own comments. */
  private static final Pattern SLASH_COMMENT =
      Pattern.compile(QUOTED + "|(?<!\\S)#.*|(?<![^\\s,\\[\\]{}\"])(/[/*])");

  private static final Pattern JSON_START = Pattern.compile("\\s*(\\{|/[/*])");
  private static final Pattern FENCE = Pattern.compile("(?m)^\\h*(```|~~~)");

  private YamlText() {}

  /** The one document of the text, or null when it is empty. */
  static @Nullable Node parse(String text) {
    try {
      Node found = null;
      for (Node document : new Yaml(new LoaderOptions()).composeAll(new StringReader(tidy(text)))) {
        if (document.getTag().equals(Tag.NULL)) {
          continue;
        }
        if (found != null) {
          throw new BadInputException(
              line(document) + "a second YAML document starts here. Keep all settings in one.");
        }
        found = document;
      }
      return found;
    } catch (MarkedYAMLException e) {
      Matcher fence = FENCE.matcher(text);
      if (fence.find()) {
        throw new BadInputException(
            line(text, fence.start())
                + "this is a Markdown code fence. Keep only what lies between the fences.");
      }
      // The exception is left out as the cause because its message quotes the line.
      Mark mark = e.getProblemMark();
      throw new BadInputException(
          (mark == null ? "" : "line " + (mark.getLine() + 1) + ": ") + explain(e));
    } catch (ReaderException e) {
      throw new BadInputException("this is not YAML: it holds a control character.");
    } catch (YAMLException e) {
      throw new BadInputException("the YAML is too large, too deep or has too many aliases.");
    }
  }

  static String line(Node node) {
    return "line " + (node.getStartMark().getLine() + 1) + ": ";
  }

  private static String line(String text, int offset) {
    return "line " + (1 + text.chars().limit(offset).filter(c -> c == '\n').count()) + ": ";
  }

  private static String tidy(String text) {
    String plain =
        PASTED
            .matcher(text)
            .replaceAll(found -> found.group(1) != null ? " " : found.group(2) != null ? "" : "$0");
    if (!JSON_START.matcher(plain).lookingAt()) {
      return plain;
    }
    // YAML would not always refuse such a comment: it can read it as part of the next value.
    Matcher found = SLASH_COMMENT.matcher(plain);
    while (found.find()) {
      if (found.group(1) != null) {
        throw new BadInputException(
            line(plain, found.start())
                + "JSON and YAML have no "
                + found.group(1)
                + " comments. Remove it, or start it with #.");
      }
    }
    // JSON is YAML except that it may be indented with tabs.
    return plain.replace('\t', ' ');
  }

  private static String explain(MarkedYAMLException e) {
    String problem = String.valueOf(e.getProblem());
    if (problem.contains("(TAB)")) {
      return "a tab is used for indentation. YAML needs spaces.";
    }
    if (problem.contains("undefined alias")) {
      return "a value starts with * but names no anchor. Put it in quotes.";
    }
    if (problem.contains("end of stream")) {
      return "the file ends inside a quote or a bracket.";
    }
    return "this is not valid YAML. Check the indentation, and quote values that hold : # or {.";
  }
}
