package dev.poolsight.agent.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.report.State;
import dev.poolsight.agent.store.StateKeyV1;
import dev.poolsight.testkit.Prerequisites;
import dev.poolsight.testkit.sim.Simulation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.kafka.streams.KeyValue;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * What a released agent left on Kafka must stay readable. The files describe two replicas that can
 * each complete 5 / 0.03 requests a second. Once released, they are never written again.
 */
class StoredFormatsTest {
  private static final Path DIR =
      Prerequisites.projectRoot().resolve("agent/src/test/resources/dev/poolsight/agent/stream");
  private static final Path CHANGELOG = DIR.resolve("changelog-v1.hex");
  private static final Path BACKLOG = DIR.resolve("changelog-in-backlog-v1.hex");
  private static final HexFormat HEX = HexFormat.of();
  private static final int SECONDS = 440;
  private static final long END_MILLIS = Simulation.START_MILLIS + SECONDS * 1000L;
  private static final double CAPACITY = 2 * 5 / 0.03;

  /** With {@code -Dupdate=true}, writes the files of a version that has none yet. */
  @BeforeAll
  static void writeMissingFiles() throws IOException {
    if (Boolean.getBoolean("update") && !Files.exists(CHANGELOG)) {
      ShardRig rig = new ShardRig("");
      rig.live(ShardRig.scrapes("orders", 2, SECONDS));
      rig.settle();
      write(CHANGELOG, rig.changelog);
    }
    if (Boolean.getBoolean("update") && !Files.exists(BACKLOG)) {
      ShardRig rig = new ShardRig("", List.of(), END_MILLIS);
      rig.readUpTo(END_MILLIS - 100_000);
      ShardRig.scrapes("orders", 2, SECONDS).forEach(rig::addLate);
      rig.pass(1);
      rig.commit();
      write(BACKLOG, rig.changelog);
    }
  }

  @ParameterizedTest
  @CsvSource({"changelog-v1.hex, ACJMR", "changelog-in-backlog-v1.hex, CHMR"})
  void aChangelogOfVersion1Restores(String file, String kinds) throws IOException {
    List<KeyValue<byte[], byte[]>> changelog = new ArrayList<>();
    for (String line : Files.readAllLines(DIR.resolve(file))) {
      String[] halves = line.split(" ", 2);
      changelog.add(KeyValue.pair(HEX.parseHex(halves[0]), HEX.parseHex(halves[1])));
    }
    ShardRig rig = new ShardRig("", changelog, END_MILLIS);
    rig.settle();

    assertThat(
            changelog.stream()
                .map(entry -> Character.toString(StateKeyV1.fromBytes(entry.key).kind())))
        .containsOnly(kinds.split("", kinds.length()));
    assertThat(rig.drops()).isEmpty();
    ServiceReport report = rig.report("orders");
    assertThat(report.state()).isEqualTo(State.OK);
    assertThat(report.replicas()).isEqualTo(2);
    assertThat(report.observedAtEpochSeconds()).isEqualTo(END_MILLIS / 1000);
    assertThat(report.saturationThroughputPerSecond().estimate())
        .isCloseTo(CAPACITY, withinPercentage(5));
  }

  private static void write(Path file, List<KeyValue<byte[], byte[]>> changelog)
      throws IOException {
    Map<String, String> compacted = new TreeMap<>();
    for (KeyValue<byte[], byte[]> entry : changelog) {
      compacted.compute(
          HEX.formatHex(entry.key),
          (key, was) -> entry.value == null ? null : key + " " + HEX.formatHex(entry.value));
    }
    Files.createDirectories(DIR);
    Files.write(file, compacted.values());
  }
}
