package dev.poolsight.agent.window;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.poolsight.agent.store.FactBatchV1;
import dev.poolsight.agent.store.ReplicaV1;
import dev.poolsight.analyzer.internal.observe.Measure;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

class StoredFormsTest {
  private static final Steady APP = Steady.replica("a");

  /** The fixtures were written once, by the first release, and are never written again. */
  private static byte[] fixture(String name) throws IOException {
    try (InputStream in = StoredFormsTest.class.getResourceAsStream(name)) {
      return HexFormat.of().parseHex(new String(in.readAllBytes(), UTF_8).replaceAll("\\s", ""));
    }
  }

  @Test
  void aFirstVersionBatchContinuesIntoTodaysScrapes() throws IOException {
    Rig rig = new Rig().add(FactBatchV1.fromBytes(fixture("fact-batch-v1.hex"))).at(15, APP.at(15));
    assertThat(rig.seen()).isEqualTo(new Rig().at(0, APP.at(0)).at(15, APP.at(15)).seen());
    Steady.assertRight(rig.intervals());
  }

  @Test
  void aFirstVersionReplicaContinuesIntoTodaysScrapes() throws IOException {
    Rig rig = new Rig();
    rig.windows.put("orders", rig.newWindow());
    ReplicaV1.restore(rig.window(), "a", fixture("replica-v1.hex"));
    rig.at(45, APP.at(45));
    assertThat(rig.intervals()).hasSize(3);
    assertThat(rig.last().pool("http").get(Measure.SIZE)).isEqualTo(200);
    Steady.assertRight(rig.intervals());
  }

  @Test
  void aRestoredWindowIsTheSameAndStaysSo() {
    Rig rig = new Rig();
    Rig restored = new Rig();
    for (int t = 0; t <= 900; t += 15) {
      if (t == 450) {
        restored.windows.put("orders", restored.newWindow());
        for (String id : rig.window().drainChanged()) {
          ReplicaV1.restore(restored.window(), id, ReplicaV1.toBytes(rig.window(), id));
        }
        assertThat(restored.seen()).isEqualTo(rig.seen());
        assertThat(restored.window().drainChanged()).isEmpty();
      }
      for (Rig each : t < 450 ? List.of(rig) : List.of(rig, restored)) {
        each.at(t, APP.at(t)).at(t, Steady.unlabelled(-50.5).at(t));
        each.at(t + 10_000, Steady.replica("ahead").at(t));
        each.at(t - 4, "container_spec_cpu_quota{pod=\"a\",container=\"app\"} 50000\n");
      }
    }
    assertThat(restored.seen()).isEqualTo(rig.seen());
    assertThat(restored.replicas()).hasSize(3);
  }

  @Test
  void aReplayChangesNothingThatWouldNeedStoring() {
    Rig rig = new Rig().at(0, APP.at(0)).at(15, APP.at(15));
    assertThat(rig.window().drainChanged()).containsExactly("a");
    assertThat(rig.at(0, APP.at(0)).window().drainChanged()).isEmpty();
  }

  @Test
  void bytesThatAreCutShortOrNewerAreRefused() throws IOException {
    byte[] batch = fixture("fact-batch-v1.hex");
    byte[] replica = fixture("replica-v1.hex");
    ServiceWindow window = new Rig().newWindow();
    for (int length = 0; length < batch.length; length++) {
      byte[] cut = Arrays.copyOf(batch, length);
      assertThatIllegalArgumentException().isThrownBy(() -> FactBatchV1.fromBytes(cut));
    }
    for (int length = 0; length < replica.length; length++) {
      byte[] cut = Arrays.copyOf(replica, length);
      assertThatIllegalArgumentException().isThrownBy(() -> ReplicaV1.restore(window, "a", cut));
    }
    batch[0] = 2;
    assertThatIllegalArgumentException()
        .isThrownBy(() -> FactBatchV1.fromBytes(batch))
        .withMessageContaining("version 2");
  }

  @Test
  void releasedBytesAreWrittenBackUnchanged() throws IOException {
    byte[] batch = fixture("fact-batch-v1.hex");
    ServiceWindow window = new Rig().newWindow();
    ReplicaV1.restore(window, "a", fixture("replica-v1.hex"));

    assertThat(FactBatchV1.toBytes(FactBatchV1.fromBytes(batch))).isEqualTo(batch);
    assertThat(ReplicaV1.toBytes(window, "a")).isEqualTo(fixture("replica-v1.hex"));
  }
}
