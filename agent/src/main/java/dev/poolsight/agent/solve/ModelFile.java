package dev.poolsight.agent.solve;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.config.YamlText;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;

/** Turns JSON or YAML into a tree. YAML scalars stay text, so that 010 is not read as eight. */
final class ModelFile {
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;
  private static final JsonMapper JSON =
      JsonMapper.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .build();

  /** Aliases can multiply a small file, or refer to themselves. */
  private static final int MAX_VALUES = 2_000_000;

  private static final int MAX_DEPTH = 10;

  private static final int MAX_ALIASES = 10_000;

  private int values;

  private ModelFile() {}

  /** One model or a list. Several YAML documents make a list. */
  static JsonNode parse(String text) {
    try {
      JsonNode json = JSON.readTree(text);
      return json.isContainerNode() ? json : new ModelFile().yaml(text);
    } catch (JsonProcessingException notJson) {
      // The YAML reader also names a JSON fault well.
      return new ModelFile().yaml(text);
    }
  }

  private JsonNode yaml(String text) {
    ArrayNode documents = NODES.arrayNode();
    YamlText.documents(text, MAX_ALIASES).forEach(document -> documents.add(tree(document, 0)));
    if (documents.isEmpty()) {
      throw new BadInputException("it holds no model");
    }
    return documents.size() == 1 ? documents.get(0) : documents;
  }

  private JsonNode tree(Node node, int depth) {
    if (++values > MAX_VALUES || depth > MAX_DEPTH) {
      throw new BadInputException(
          "it is above the limit of " + MAX_VALUES + " values, nested " + MAX_DEPTH + " deep");
    }
    if (node instanceof SequenceNode sequence) {
      ArrayNode list = NODES.arrayNode();
      sequence.getValue().forEach(entry -> list.add(tree(entry, depth + 1)));
      return list;
    }
    if (node instanceof MappingNode mapping) {
      ObjectNode object = NODES.objectNode();
      YamlText.entries(mapping, key -> key)
          .forEach((key, entry) -> object.set(key, tree(entry.getValueNode(), depth + 1)));
      return object;
    }
    return node instanceof ScalarNode scalar && !scalar.getTag().equals(Tag.NULL)
        ? NODES.textNode(scalar.getValue())
        : NODES.nullNode();
  }
}
