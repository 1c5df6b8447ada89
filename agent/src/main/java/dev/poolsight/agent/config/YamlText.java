package dev.poolsight.agent.config;

import dev.poolsight.agent.BadInputException;
import java.io.StringReader;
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
  /** Spaces and zero-width marks that come with text pasted from a web page. */
  private static final Pattern PASTED_SPACE =
      Pattern.compile("(?:^|(?<=[-:,]))[ \\u00a0\\u200b\\ufeff]+", Pattern.MULTILINE);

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

  private static String tidy(String text) {
    String plain =
        PASTED_SPACE
            .matcher(text)
            .replaceAll(m -> m.group().replace('\u00a0', ' ').replaceAll("[\\u200b\\ufeff]", ""));
    // JSON is YAML except that it may be indented with tabs.
    return plain.stripLeading().startsWith("{") ? plain.replace('\t', ' ') : plain;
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
