package dev.poolsight.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaMethod;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.poolsight.agent.cli.Main;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.findings.FindingCode;
import dev.poolsight.agent.report.Plan;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.testkit.Prerequisites;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Every name that a release has promised is a line in a snapshot. Running with {@code
 * -Dupdate=true} adds new names, and never removes one.
 */
class CompatibilityTest {
  private static final Path ROOT = Prerequisites.projectRoot();

  @Test
  void commandsAndFlags() throws IOException {
    SortedSet<String> names = new TreeSet<>();
    for (String command : List.of("run", "analyze", "doctor", "solve", "completion")) {
      StringWriter help = new StringWriter();
      assertThat(Main.run(new PrintWriter(help), new PrintWriter(help), command, "--help"))
          .isZero();
      matches("(?m)^ {2}(?:-\\w, | {4})(--[a-z-]+)", help.toString())
          .forEach(flag -> names.add(command + " " + flag.group(1)));
    }
    keeps("flags", names);
  }

  @Test
  void configKeys() throws IOException {
    SortedSet<String> names = new TreeSet<>();
    fields("", Config.class, names);
    keeps("config-keys", names);
  }

  @Test
  void jsonFields() throws IOException {
    SortedSet<String> names = new TreeSet<>();
    fields("services[]", ServiceReport.class, names);
    fields("plan", Plan.class, names);
    properties(
        "advice-topic",
        new YAMLMapper().readTree(ROOT.resolve("docs/advice.schema.json").toFile()),
        names);
    keeps("json-fields", names);
  }

  /** Another test holds the description to the server. */
  @Test
  void routesAndTheirParameters() throws IOException {
    JsonNode api =
        new YAMLMapper()
            .readTree(
                ROOT.resolve("agent/src/main/resources/dev/poolsight/agent/http/openapi.yaml")
                    .toFile());
    SortedSet<String> names = new TreeSet<>();
    for (var route : api.get("paths").properties()) {
      names.add(route.getKey());
      for (JsonNode parameter : route.getValue().at("/get/parameters")) {
        JsonNode resolved =
            parameter.has("$ref") ? api.at(parameter.get("$ref").asText().substring(1)) : parameter;
        names.add(route.getKey() + " " + resolved.get("name").asText());
      }
    }
    keeps("routes", names);
  }

  /** Another test holds the reference to a real scrape. */
  @Test
  void metricsAndLabels() throws IOException {
    SortedSet<String> names = new TreeSet<>();
    for (MatchResult row :
        matches(
            "(?m)^\\| `(poolsight_\\w+)` \\|(?: (?:gauge|counter|summary) \\|)? ([a-z_, ]*) \\|",
            Files.readString(ROOT.resolve("docs/metrics.md")))) {
      names.add(row.group(1));
      matches("\\w+", row.group(2)).forEach(label -> names.add(row.group(1) + " " + label.group()));
    }
    keeps("metrics", names);
  }

  @Test
  void findingCodes() throws IOException {
    keeps(
        "finding-codes",
        new TreeSet<>(Stream.of(FindingCode.values()).map(FindingCode::code).toList()));
  }

  @Test
  void javaApi() throws IOException {
    SortedSet<String> names = new TreeSet<>();
    for (JavaClass type :
        new ClassFileImporter()
            .importPaths(
                ROOT.resolve("analyzer/target/classes"), ROOT.resolve("reporter/target/classes"))) {
      if (isPublic(type) && !type.getPackageName().matches(".*\\.(internal|spring)\\b.*")) {
        for (JavaMember member : type.getMembers()) {
          if (member.getModifiers().contains(JavaModifier.PUBLIC)
              && !member.getModifiers().contains(JavaModifier.SYNTHETIC)
              && !Set.of("equals", "hashCode", "toString").contains(member.getName())) {
            String returns =
                member instanceof JavaMethod method
                    ? " " + method.getRawReturnType().getSimpleName()
                    : "";
            names.add(
                member.getFullName().replaceAll("dev\\.poolsight\\.|java\\.(lang|util)\\.", "")
                    + returns);
          }
        }
      }
    }
    keeps("java-api", names);
  }

  private static boolean isPublic(JavaClass type) {
    return type.getModifiers().contains(JavaModifier.PUBLIC)
        && type.getEnclosingClass().map(CompatibilityTest::isPublic).orElse(true);
  }

  private static void keeps(String snapshot, SortedSet<String> present) throws IOException {
    Path file = ROOT.resolve("system-tests/src/test/resources/compatibility/" + snapshot + ".txt");
    SortedSet<String> promised =
        new TreeSet<>(Files.exists(file) ? Files.readAllLines(file) : List.of());
    if (Boolean.getBoolean("update")) {
      promised.addAll(present);
      Files.createDirectories(file.getParent());
      Files.write(file, promised);
    }
    assertThat(present)
        .as("%s: a released name must keep working", snapshot)
        .isNotEmpty()
        .containsAll(promised);
    assertThat(promised)
        .as("%s: record new names with -Dupdate=true", snapshot)
        .containsAll(present);
  }

  private static void fields(String path, Type type, Set<String> names) {
    if (type instanceof ParameterizedType container) {
      Type[] arguments = container.getActualTypeArguments();
      fields(path + "[]", arguments[arguments.length - 1], names);
    } else if (type instanceof Class<?> owner && owner.isRecord()) {
      for (RecordComponent part : owner.getRecordComponents()) {
        String key = new PropertyNamingStrategies.SnakeCaseStrategy().translate(part.getName());
        fields(path.isEmpty() ? key : path + "." + key, part.getGenericType(), names);
      }
    } else if (type instanceof Class<?> choice && choice.isEnum()) {
      Stream.of(choice.getEnumConstants())
          .forEach(value -> names.add(path + " " + value.toString().toLowerCase(Locale.ROOT)));
    } else {
      names.add(path);
    }
  }

  private static void properties(String path, JsonNode schema, Set<String> names) {
    for (var field : schema.path("properties").properties()) {
      names.add(path + "." + field.getKey());
      properties(path + "." + field.getKey() + "[]", field.getValue().path("items"), names);
    }
  }

  private static List<MatchResult> matches(String pattern, String text) {
    return Pattern.compile(pattern).matcher(text).results().toList();
  }
}
