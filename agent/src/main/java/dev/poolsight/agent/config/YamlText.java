package dev.poolsight.agent.config;

import dev.poolsight.agent.BadInputException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.reader.ReaderException;

/**
 * The YAML reader of config and model files. Nodes keep their line and their text as typed, so
 * `010` stays `010`. No message quotes the text, which may hold secrets.
 */
public final class YamlText {
  private static final String QUOTED = "\"(?:[^\"\\\\\\n]++|\\\\.)*+\"|'[^'\\n]*+'";

  /** No-break spaces (group 1) and zero-width marks (2) come with text pasted from a web page. */
  private static final Pattern PASTED =
      Pattern.compile(QUOTED + "|([\\u00a0\\u2007\\u202f])|([\\u200b\\ufeff])");

  /** A comment in the style of Java (group 1), outside quotes and YAML's own comments. */
  private static final Pattern SLASH_COMMENT =
      Pattern.compile(QUOTED + "|(?<!\\S)#.*|(?<![^\\s,\\[\\]{}\"])(/[/*])");

  private static final Pattern JSON_START = Pattern.compile("\\s*([{\\[]|/[/*])");
  private static final Pattern FENCE = Pattern.compile("(?m)^\\h*(```|~~~)");

  private YamlText() {}

  /** The documents that are not empty. */
  public static List<Node> documents(String text, int maxAliases) {
    LoaderOptions options = new LoaderOptions();

    options.setMaxAliasesForCollections(maxAliases);
    options.setCodePointLimit(Integer.MAX_VALUE); // Files are bounded when they are read.
    try {
      List<Node> documents = new ArrayList<>();
      new Yaml(options).composeAll(new StringReader(tidy(text))).forEach(documents::add);
      documents.removeIf(document -> document.getTag().equals(Tag.NULL));
      return documents;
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
      throw new BadInputException("the YAML is too deep or has too many aliases.");
    }
  }

  /**
   * The pairs of a mapping, then those that it merges in with {@code <<}. SnakeYAML's own merging
   * never ends on a mapping that merges itself.
   *
   * @param shown how a message names a key
   */
  public static Map<String, NodeTuple> entries(MappingNode root, UnaryOperator<String> shown) {
    Map<String, NodeTuple> entries = new LinkedHashMap<>();
    Set<Node> seen = new HashSet<>();
    for (List<Node> pending = new ArrayList<>(List.of(root)); !pending.isEmpty(); ) {
      Node next = pending.remove(0);
      if (!(next instanceof MappingNode mapping)) {
        throw fault(next, "<< must name `key: value` pairs.");
      }
      Set<String> own = new HashSet<>();
      List<Node> merged = new ArrayList<>();
      for (NodeTuple entry : seen.add(next) ? mapping.getValue() : List.<NodeTuple>of()) {
        if (!(entry.getKeyNode() instanceof ScalarNode key)) {
          throw fault(entry.getKeyNode(), "a key must be a word. Put values with { in quotes.");
        } else if (key.getTag().equals(Tag.MERGE)) {
          Node from = entry.getValueNode();
          merged.addAll(from instanceof SequenceNode many ? many.getValue() : List.of(from));
        } else if (own.add(key.getValue())) {
          entries.putIfAbsent(key.getValue(), entry);
        } else {
          throw fault(key, shown.apply(key.getValue()) + " is given twice. Keep one.");
        }
      }
      pending.addAll(0, merged);
    }
    return entries;
  }

  static BadInputException fault(@Nullable Node node, String message) {
    String line = node == null ? "" : "line " + (node.getStartMark().getLine() + 1) + ": ";
    return new BadInputException(line + message);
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
    if (problem.contains("end of stream") || problem.contains("<stream end>")) {
      return "the file ends inside a quote or a bracket.";
    }
    return "this is not valid YAML. Check the indentation, and quote values that hold : # or {.";
  }
}
