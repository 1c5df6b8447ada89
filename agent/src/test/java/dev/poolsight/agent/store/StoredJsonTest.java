package dev.poolsight.agent.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.poolsight.agent.advise.BudgetShare;
import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.report.Json;
import dev.poolsight.agent.result.Predictions;
import dev.poolsight.agent.result.ServiceResult;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The files were written by release 0.1.0, and are never written again. */
class StoredJsonTest {
  private static final Set<Class<?>> PLAIN =
      Set.of(
          String.class,
          Integer.class,
          Long.class,
          Double.class,
          Boolean.class,
          float[].class,
          long[].class);

  @ParameterizedTest
  @ValueSource(strings = {"", "-hidden", "-pipeline", "-skew", "-change", "-budget", "-gaps"})
  void aReleasedResultIsWrittenBackUnchanged(String name) throws IOException {
    byte[] released = fixture("result" + name + "-v1.json");
    ResultV1 stored = ResultV1.fromBytes(released);
    ResultV1 again =
        ResultV1.of(stored.dataAtEpochSeconds(), stored.currentUntilEpochSeconds(), stored.read());

    JsonNode written = Json.MAPPER.readTree(again.toBytes());
    ((ObjectNode) written.get("result")).remove("claims"); // Added since; see the next test.

    assertThat(written).isEqualTo(Json.MAPPER.readTree(released));
  }

  @Test
  void aReleasedClaimIsRecoveredFromItsFindingAndThenStandsWithoutIt() throws IOException {
    ServiceResult released = ResultV1.fromBytes(fixture("result-budget-v1.json")).read();
    JsonNode again = Json.MAPPER.readTree(ResultV1.of(0, 0, released).toBytes());
    ((ObjectNode) again.at("/result/report")).putArray("findings");

    assertThat(released.claims())
        .containsExactly(
            new BudgetShare("HikariPool-1", "hikari", 4, 15, 1604, 1604, 1604, 1, 1604));
    assertThat(ResultV1.fromBytes(bytes(again)).read().claims()).isEqualTo(released.claims());
  }

  @Test
  void aReleasedResultStillAnswersWhatIf() throws IOException {
    ServiceResult result = ResultV1.fromBytes(fixture("result-v1.json")).read();
    WhatIf doubled = new WhatIf(Map.of("db", 10), null, null);

    // Two replicas, whose connections are each held for 30 ms.
    assertThat(Predictions.report(result, doubled).saturationThroughputPerSecond().estimate())
        .isCloseTo(2 * 10 / 0.03, withinPercentage(5));
  }

  @Test
  void releasedAdviceIsWrittenBackUnchanged() throws IOException {
    byte[] released = fixture("advice-v1.json");

    assertThat(StoredJson.read(released, AdviceV1.class).toBytes()).isEqualTo(released);
  }

  @ParameterizedTest
  @CsvSource({
    "'', current_until_epoch_seconds",
    "/result, basis",
    "/result/report, replicas",
    "/result/basis/fit, lifetime",
    "/result/basis/fit/trees/0/model/layers/1, own_seconds",
    "/result/basis/fit/trees/0/pools/0/info, name",
    "/result/basis/config, pools"
  })
  void aRequiredFieldThatIsAbsentOrNullIsAnErrorThatNamesIt(String parent, String key)
      throws IOException {
    JsonNode tree = Json.MAPPER.readTree(fixture("result-v1.json"));
    ((ObjectNode) tree.at(parent)).putNull(key);
    assertRefused(tree, key);
    ((ObjectNode) tree.at(parent)).remove(key);
    assertRefused(tree, key);
  }

  @Test
  void anUnknownKeyIsIgnoredAndAnUnknownVersionRefused() throws IOException {
    ObjectNode tree = (ObjectNode) Json.MAPPER.readTree(fixture("result-v1.json"));

    assertThat(ResultV1.fromBytes(bytes(tree.put("later", 1))).version()).isEqualTo(1);
    assertRefused(tree.put("version", 2), "version 1");
  }

  /** Released agents need every released key, and write no other. */
  @Test
  void releasedKeysStayAndNewOnesAreOptional() throws IOException {
    Set<String> keys = new TreeSet<>();
    collect("result", ResultV1.class, keys);
    collect("advice", AdviceV1.class, keys);
    collect("advice_state", AdviceStateV1.class, keys);
    List<String> released = new String(fixture("keys-v1.txt"), UTF_8).lines().toList();

    assertThat(keys).containsAll(released);
    assertThat(keys)
        .as("new keys, which must be @Nullable or lie beneath a new key that is")
        .filteredOn(key -> !released.contains(key))
        .allMatch(
            key -> key.endsWith("?") || !released.contains(key.substring(0, key.lastIndexOf('.'))));
  }

  /** Lists key paths, with "?" after an optional key. Fails on a type that is not ours to store. */
  private static void collect(String path, Type type, Set<String> keys) {
    keys.add(path);
    if (type instanceof ParameterizedType container) {
      Type[] arguments = container.getActualTypeArguments();
      assertThat(container.getRawType()).as(path).isIn(List.class, Map.class);
      collect(path, arguments[arguments.length - 1], keys);
    } else if (type instanceof Class<?> c && !c.isPrimitive() && !PLAIN.contains(c)) {
      // The report is the API's document, which has a compatibility snapshot of its own.
      if (c.getPackage().equals(Json.class.getPackage())) {
        return;
      }
      assertThat(c.getPackage()).as("%s at %s", c, path).isEqualTo(ResultV1.class.getPackage());
      for (RecordComponent part : c.getRecordComponents()) {
        String key = new PropertyNamingStrategies.SnakeCaseStrategy().translate(part.getName());
        String optional = part.getAnnotatedType().isAnnotationPresent(Nullable.class) ? "?" : "";
        collect(path + "." + key + optional, part.getGenericType(), keys);
      }
    }
  }

  private static void assertRefused(JsonNode tree, String cause) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ResultV1.fromBytes(bytes(tree)))
        .withMessageContaining(cause);
  }

  private static byte[] bytes(JsonNode tree) {
    return tree.toString().getBytes(UTF_8);
  }

  private static byte[] fixture(String name) throws IOException {
    try (InputStream in = StoredJsonTest.class.getResourceAsStream(name)) {
      return in.readAllBytes();
    }
  }
}
