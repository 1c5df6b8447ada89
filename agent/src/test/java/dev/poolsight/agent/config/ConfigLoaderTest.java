package dev.poolsight.agent.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.poolsight.agent.BadInputException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConfigLoaderTest {
  private static final String PIPELINE =
      "services:\n  - name: imaging\n    pipeline: [decode, encode]\n";

  @Test
  void whatIsLeftOutTakesItsDefault() {
    Config config =
        ConfigLoader.parse("# nothing yet\nadvice:\nservices: [{name: a, pools: [{name: p}]}]");
    assertThat(config.advice()).isEqualTo(Config.defaults().advice());
    assertThat(config.window().millis()).isEqualTo(300_000);
    assertThat(config.service("a").pools()).containsExactly(PoolConfig.unlisted("p"));
    assertThat(config.service("b")).isEqualTo(ServiceConfig.unlisted("b"));
    assertThat(ConfigLoader.parse("---\n")).isEqualTo(Config.defaults());
  }

  @Test
  void aPlainNameCoversEveryNamespaceWithoutAnEntryOfItsOwn() {
    Config config = ConfigLoader.parse("services: [{name: a, cores: 1}, {name: prod/a, cores: 2}]");
    assertThat(config.service("test/a").cores()).isEqualTo(1);
    assertThat(config.service("prod/a").cores()).isEqualTo(2);
    assertThat(config.service("eu/prod/a").cores()).isEqualTo(2);
    assertThat(config.service("data").cores()).isNull();
  }

  @Test
  void textStaysAsTypedAndAnchorsWork() {
    Config config =
        ConfigLoader.parse(
            """
            kafka: {properties: {pin: 010, flag: no, version: 1.10}}
            services:
              - &first {name: 007, cores: "1.5", shared_queue: Yes}
              - {<<: *first, name: other}
            """);
    assertThat(config.kafka().properties().values()).containsExactly("010", "no", "1.10");
    assertThat(config.service("007").sharedQueue()).isTrue();
    assertThat(config.service("other").cores()).isEqualTo(1.5);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          servces: []                                | line 1: unknown key servces. Did you mean services?
          advice: {target_utilization: 0.5}          | advice.target_utilization. Did you mean target_utilisation?
          services: [{name: a, pools: [{name: p, maxSize: 2}]}] | services[0].pools[0].maxSize. Did you mean max_size?
          window: {length: 5}                        | The keys here are seconds.
          pipeline: [a, b]                           | It belongs under services[].
          advice: {target_utilisation: 70}           | is 70 but must be 0.05 to 0.99
          advice: {target_utilisation: .nan}         | must be a plain number
          window: {seconds: 5m}                      | with no unit
          limits: {name_length: 20.5}                | must be a whole number
          services: [{cores: 2}]                     | services[0].name is required
          services: {name: a}                        | services must be a list
          services: [{name: a, name: b}]             | services[0].name is given twice
          services: [{name: a}, {name: a}]           | services[1] has the same name as services[0]
          services: [{name: a, pipeline: [x, x]}]    | pipeline[1] has the same name
          services: [{name: a, pipeline: 'x, y'}]    | needs two or more executors
          services: [{name: a, shared_queue: maybe}] | must be true or false
          services: [{name: a, pools: [{name: p, min_size: 5, max_size: 2}]}] | max_size 2 is below min_size 5
          services: [{name: a, pools: [{name: p, parent: q}, {name: q, parent: p}]}] | its own ancestor
          {databases: [{name: main, max_connections: 9}], services: [{name: a, pools: [{name: p, database: mian}]}]} | Did you mean main?
          catalogue: [{kind: k, role: boss}]         | must be one of request, borrowed
          catalogue: [{kind: k, pool_names: {queue}}] | put it in quotes
          just some words                            | must hold `key: value` pairs
          services: &a [*a]                          | services[0] must hold
          """)
  void aMistakeGetsOneLineThatSaysWhere(String yaml, String message) {
    assertThatThrownBy(() -> ConfigLoader.parse(yaml))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message)
        .hasMessageNotContaining("\n");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "kafka:\n  properties:\n    ssl.key.password: \"hunter2",
        "kafka:\n  properties:\n    ssl.key.password: *hunter2",
        "kafka:\n  properties:\n    ssl.key.password: a: hunter2",
        "kafka:\n  properties:\n    ssl.key.password: [hunter2]",
        "kafka:\n  properties:\n    ssl.key.password: !hunter2",
        "kafka:\n  properties:\n    ssl.key.password=hunter2",
        "kafka:\n  ssl.key.password=hunter2: x",
        "kafka:\n  partitions: hunter2",
        "http:\n\tpassword: hunter2",
        "http:\n  password: hunter2"
      })
  void noMessageOrCauseQuotesASecret(String yaml) {
    Throwable thrown = catchThrowable(() -> ConfigLoader.parse(yaml));
    assertThat(thrown).isInstanceOf(BadInputException.class).hasNoCause();
    assertThat(thrown).hasMessageStartingWith("line ").hasMessageNotContaining("hunter2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void aFileMayBeSavedOnWindows(String charset, @TempDir Path dir) throws IOException {
    Path file = dir.resolve("poolsight.yaml");
    Files.writeString(file, "\ufeff" + PIPELINE.replace("\n", "\r\n"), Charset.forName(charset));
    assertThat(ConfigLoader.load(file)).isEqualTo(ConfigLoader.parse(PIPELINE));
  }

  @Test
  void itMayBePastedFromAPageOrBeJsonWithTabs() {
    Config expected = ConfigLoader.parse(PIPELINE);
    assertThat(ConfigLoader.parse(PIPELINE.replace(' ', '\u00a0'))).isEqualTo(expected);
    assertThat(
            ConfigLoader.parse(
                "{\n\t\"services\": [{\"name\": \"imaging\",\n\t\"pipeline\": [\"decode\", \"encode\"]}]}"))
        .isEqualTo(expected);
  }

  @Test
  void aNoBreakSpaceIsASpaceExceptInQuotes() {
    String typed = "services:\n  - name: imaging # it's ours\n    pipeline: [ decode , encode ] \n";

    assertThat(ConfigLoader.parse(typed.replace(' ', '\u00a0')))
        .isEqualTo(ConfigLoader.parse(PIPELINE));
    assertThat(ConfigLoader.parse(PIPELINE.replace("imaging", "imaging\u200b\u00a0")))
        .isEqualTo(ConfigLoader.parse(PIPELINE));
    assertThat(
            ConfigLoader.parse("kafka: {properties: {a: \"$1\\\":\u00a0\"}}").kafka().properties())
        .containsEntry("a", "$1\":\u00a0");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\n// ours\n{\"services\": []}",
        "{\n/* ours */ \"services\": []}",
        "{\"services\": [{\"name\": \"a\",\n\"pipeline\": [\"x\", // first\n\"y\"]}]}"
      })
  void aCommentInJsonIsNamedAndNeverReadAsAValue(String json) {
    assertThatThrownBy(() -> ConfigLoader.parse(json))
        .hasMessageMatching("line 2: JSON and YAML have no /. comments.*");
  }

  @Test
  void slashesInAValueOrAYamlCommentAreNoComment() {
    Config config =
        ConfigLoader.parse("{kafka: {properties: {a: \"x // y\", b: http://c}}} # /* d");

    assertThat(config.kafka().properties().values()).containsExactly("x // y", "http://c");
  }

  @ParameterizedTest
  @ValueSource(strings = {"\n```yaml\n%s```\n", "Use this\n~~~\n%s~~~\n"})
  void aMarkdownFenceIsNamed(String page) {
    assertThatThrownBy(() -> ConfigLoader.parse(page.replace("%s", PIPELINE)))
        .hasMessageStartingWith("line 2: this is a Markdown code fence");
  }

  @Test
  void aMergeKeyFillsInWhatAnEntryLeavesOut() {
    Config config =
        ConfigLoader.parse(
            "services: [&a {name: a, cores: 2}, &b {<<: *a, name: b}, {name: c, <<: [*b]}]");

    assertThat(config.services()).extracting(ServiceConfig::name).containsExactly("a", "b", "c");
    assertThat(config.services()).extracting(ServiceConfig::cores).containsOnly(2.0);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "advice: {<<: 5}",
        "advice: {<<: [5]}",
        "services: [&a {<<: *a}]",
        "services: [&a {<<: {<<: *a}}]",
        "services: [{<<: {}, name: a, name: b}]",
        "advice: {<<: {[a]: b}}"
      })
  void aFaultyMergeIsBadInput(String yaml) {
    assertThatThrownBy(() -> ConfigLoader.parse(yaml)).isInstanceOf(BadInputException.class);
  }

  @Test
  void aFaultNamesTheFile(@TempDir Path dir) throws IOException {
    Path file = Files.writeString(dir.resolve("p.yaml"), PIPELINE + "---\nadvice: {}\n");
    assertThatThrownBy(() -> ConfigLoader.load(file))
        .hasMessageStartingWith(file + ": line 5: a second YAML document");
  }
}
