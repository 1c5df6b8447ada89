package dev.poolsight.agent.config;

import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.testkit.Generated;
import dev.poolsight.testkit.Prerequisites;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ReferenceTest {
  private static final String PAGE = "docs/configuration.md";

  @Test
  void theManualListsEverySetting() throws Exception {
    StringBuilder text = new StringBuilder();
    for (RecordComponent section : Config.class.getRecordComponents()) {
      describe(section, "", text);
    }
    Generated.requireSection(PAGE, "settings", text.toString().strip() + "\n");
  }

  @Test
  void theManualsExampleLoads() throws Exception {
    String page = Files.readString(Prerequisites.projectRoot().resolve(PAGE));
    Config config = ConfigLoader.parse(page.split("```\\w*\\R", -1)[1]);
    assertThat(config.service("imaging").pipeline()).containsExactly("decode", "encode");
  }

  private static void describe(RecordComponent section, String parent, StringBuilder text) {
    String path = parent + Binder.key(section) + (section.getType() == List.class ? "[]" : "");
    text.append("## `%s`\n\n%s\n\n".formatted(path, section.getAnnotation(Setting.class).value()));
    text.append("| Key | Value | Default | Meaning |\n|---|---|---|---|\n");
    List<RecordComponent> nested = new ArrayList<>();
    for (RecordComponent key : element(section.getGenericType()).getRecordComponents()) {
      Setting setting = key.getAnnotation(Setting.class);
      if (element(key.getGenericType()).isRecord()) {
        nested.add(key);
        continue;
      }
      String byDefault = setting.byDefault().isEmpty() ? "" : "`" + setting.byDefault() + "`";
      text.append(
          "| `%s` | %s | %s | %s |\n"
              .formatted(
                  Binder.key(key),
                  value(key.getGenericType(), setting),
                  setting.required() ? "required" : byDefault,
                  setting.value()));
    }
    text.append('\n');
    nested.forEach(key -> describe(key, path + ".", text));
  }

  private static Class<?> element(Type type) {
    return type instanceof ParameterizedType generic
        ? element(generic.getActualTypeArguments()[generic.getActualTypeArguments().length - 1])
        : (Class<?>) type;
  }

  private static String value(Type type, Setting setting) {
    if (type instanceof ParameterizedType generic) {
      return generic.getRawType() == List.class ? "list" : "map";
    }
    Class<?> plain = (Class<?>) type;
    if (plain.isEnum()) {
      return String.join(", ", Binder.words(plain));
    }
    return switch (plain.getSimpleName()) {
      case "String" -> "text";
      case "boolean", "Boolean" -> "true, false";
      case "double", "Double" -> "number, " + Binder.describe(setting);
      default -> "whole number, " + Binder.describe(setting);
    };
  }
}
