package dev.poolsight.agent.config;

import static dev.poolsight.agent.config.YamlText.fault;

import dev.poolsight.agent.BadInputException;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;

/** Fills records from YAML nodes, as their {@link Setting} annotations direct. */
final class Binder {
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(\\d[\\d_]{0,30}\\.?\\d{0,30}|\\.\\d{1,30})([eE][-+]?\\d{1,3})?");
  private static final Pattern PLAIN_KEY = Pattern.compile("[\\w.-]{1,64}");
  private static final int MAX_ALIASES = 50;

  private Binder() {}

  static <T> T bind(Class<T> section, String yaml) {
    List<Node> documents = YamlText.documents(yaml, MAX_ALIASES);
    if (documents.size() > 1) {
      throw fault(
          documents.get(1), "a second YAML document starts here. Keep all settings in one.");
    }
    return section.cast(section(section, documents.isEmpty() ? null : documents.get(0), ""));
  }

  static String key(RecordComponent component) {
    return component.getName().replaceAll("([A-Z])", "_$1").toLowerCase(Locale.ROOT);
  }

  static String plain(double number) {
    return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
  }

  static List<String> words(Class<?> enumType) {
    return Arrays.stream(enumType.getEnumConstants())
        .map(constant -> constant.toString().toLowerCase(Locale.ROOT))
        .toList();
  }

  private static Object section(Class<?> type, @Nullable Node node, String path) {
    RecordComponent[] components = type.getRecordComponents();
    List<String> keys = Arrays.stream(components).map(Binder::key).toList();
    Map<String, NodeTuple> given = node == null ? Map.of() : entries(node, path);
    given.forEach(
        (key, entry) -> {
          if (!keys.contains(key)) {
            throw unknown(entry.getKeyNode(), path, key, keys);
          }
        });
    @Nullable Object[] values = new Object[components.length];
    for (int i = 0; i < components.length; i++) {
      Setting setting = components[i].getAnnotation(Setting.class);
      NodeTuple entry = given.get(keys.get(i));
      Node value = entry == null || isEmpty(entry.getValueNode()) ? null : entry.getValueNode();
      String at = join(path, keys.get(i));
      if (value == null && setting.required()) {
        throw fault(node, at + " is required.");
      }
      if (value == null && !setting.byDefault().isEmpty()) {
        value = YamlText.documents(setting.byDefault(), 0).get(0);
      }
      values[i] =
          value == null
              ? absent(components[i].getType(), at)
              : value(components[i].getGenericType(), value, setting, at);
    }
    return construct(type, values, node, path);
  }

  private static Object construct(
      Class<?> type, @Nullable Object[] values, @Nullable Node node, String path) {
    try {
      Constructor<?> canonical =
          type.getDeclaredConstructor(
              Arrays.stream(type.getRecordComponents())
                  .map(RecordComponent::getType)
                  .toArray(Class<?>[]::new));
      return canonical.newInstance(values);
    } catch (InvocationTargetException e) {
      throw fault(node, path + ": " + e.getTargetException().getMessage());
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Cannot build " + type, e);
    }
  }

  private static @Nullable Object absent(Class<?> type, String path) {
    if (type.isRecord()) {
      return section(type, null, path);
    }
    return type == List.class ? List.of() : type == Map.class ? Map.of() : null;
  }

  private static Object value(Type type, Node node, Setting setting, String path) {
    if (type instanceof ParameterizedType generic) {
      Type[] arguments = generic.getActualTypeArguments();
      return generic.getRawType() == List.class
          ? list(arguments[0], node, setting, path)
          : map(arguments[1], node, setting, path);
    }
    Class<?> plain = (Class<?>) type;
    if (plain.isRecord()) {
      return section(plain, node, path);
    }
    if (!(node instanceof ScalarNode scalar)) {
      throw fault(node, path + " must be a single value. If it is one, put it in quotes.");
    }
    if (!scalar.getTag().startsWith(Tag.PREFIX)) {
      throw fault(node, path + " starts with !, which YAML takes for a tag. Put it in quotes.");
    }
    if (plain == String.class) {
      if (setting.required() && scalar.getValue().isBlank()) {
        throw fault(node, path + " must not be empty.");
      }
      return scalar.getValue();
    }
    String text = scalar.getValue().strip().toLowerCase(Locale.ROOT);
    if (plain.isEnum()) {
      int index = words(plain).indexOf(text);
      if (index < 0) {
        throw fault(node, path + " must be one of " + String.join(", ", words(plain)) + ".");
      }
      return plain.getEnumConstants()[index];
    }
    if (plain == boolean.class || plain == Boolean.class) {
      return switch (text) {
        case "true", "yes", "on" -> true;
        case "false", "no", "off" -> false;
        default -> throw fault(node, path + " must be true or false.");
      };
    }
    return number(plain, text, node, setting, path);
  }

  private static Object number(Class<?> type, String text, Node node, Setting range, String path) {
    if (!NUMBER.matcher(text).matches()) {
      throw fault(node, path + " must be a plain number such as 30 or 0.5, with no unit.");
    }
    double number = Double.parseDouble(text.replace("_", ""));
    if (!(number >= range.min() && number <= range.max()) || Double.isInfinite(number)) {
      throw fault(node, path + " is " + text + " but must be " + describe(range) + ".");
    }
    if (type == double.class || type == Double.class) {
      return number;
    }
    if (number != Math.rint(number)) {
      throw fault(node, path + " is " + text + " but must be a whole number.");
    }
    if (type == long.class || type == Long.class) {
      return (long) number;
    }
    return (int) number;
  }

  static String describe(Setting range) {
    boolean low = Double.isFinite(range.min());
    boolean high = Double.isFinite(range.max());
    if (low && high) {
      return plain(range.min()) + " to " + plain(range.max());
    }
    return low
        ? "at least " + plain(range.min())
        : high ? "at most " + plain(range.max()) : "finite";
  }

  private static List<Object> list(Type element, Node node, Setting setting, String path) {
    if (node instanceof ScalarNode && element.equals(String.class)) {
      return List.of(value(element, node, setting, path));
    }
    if (!(node instanceof SequenceNode sequence)) {
      boolean braces = element.equals(String.class);
      throw fault(
          node,
          path
              + " must be a list: start each item with a dash."
              + (braces ? " If it is one text with braces, put it in quotes." : ""));
    }
    List<Object> items = new ArrayList<>();
    for (Node item : sequence.getValue()) {
      String at = path + "[" + items.size() + "]";
      if (isEmpty(item)) {
        throw fault(item, at + " is empty.");
      }
      items.add(value(element, item, setting, at));
    }
    return List.copyOf(items);
  }

  private static Map<String, Object> map(Type element, Node node, Setting setting, String path) {
    Map<String, Object> items = new LinkedHashMap<>();
    entries(node, path)
        .forEach(
            (key, entry) ->
                items.put(key, value(element, entry.getValueNode(), setting, join(path, key))));
    return Collections.unmodifiableMap(items);
  }

  private static Map<String, NodeTuple> entries(Node node, String path) {
    if (!(node instanceof MappingNode mapping)) {
      throw fault(node, (path.isEmpty() ? "the file" : path) + " must hold `key: value` pairs.");
    }
    return YamlText.entries(mapping, key -> join(path, key));
  }

  private static BadInputException unknown(Node node, String path, String key, List<String> keys) {
    String nearest = Spelling.nearest(key, keys);
    List<String> homes = new ArrayList<>();
    findHomes(Config.class, "", key, homes);
    if (nearest == null && !homes.isEmpty()) {
      return fault(
          node,
          "unknown key %s. It belongs %s. Check its indentation."
              .formatted(join(path, key), String.join(" or ", homes)));
    }
    return fault(
        node,
        "unknown key "
            + join(path, key)
            + (nearest == null
                ? ". The keys here are " + String.join(", ", keys) + "."
                : ". Did you mean " + nearest + "?"));
  }

  /** Lists the sections that do have a key, since a stray key is often just wrongly indented. */
  private static void findHomes(Class<?> section, String path, String key, List<String> homes) {
    for (RecordComponent component : section.getRecordComponents()) {
      if (key(component).equals(key)) {
        homes.add(path.isEmpty() ? "at the top" : "under " + path);
      }
      Type type = component.getGenericType();
      String inner = join(path, key(component));
      if (type instanceof ParameterizedType list) {
        type = list.getActualTypeArguments()[0];
        inner += "[]";
      }
      if (type instanceof Class<?> record && record.isRecord()) {
        findHomes(record, inner, key, homes);
      }
    }
  }

  private static String join(String path, String key) {
    // A key with odd characters is usually `password=...` typed in the style of a properties file.
    String shown = key;
    if (!PLAIN_KEY.matcher(key).matches()) {
      var start = PLAIN_KEY.matcher(key);
      shown = (start.lookingAt() ? start.group() : "") + "...";
    }
    return path.isEmpty() ? shown : path + "." + shown;
  }

  private static boolean isEmpty(@Nullable Node node) {
    return node == null || node.getTag().equals(Tag.NULL);
  }
}
