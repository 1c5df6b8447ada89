package dev.poolsight.agent.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StateValuesTest {
  @ParameterizedTest
  @ValueSource(strings = {"changelog-v1.hex", "changelog-in-backlog-v1.hex"})
  void aReleasedChangelogIsWrittenBackUnchanged(String file) throws IOException {
    String text;
    try (InputStream in = getClass().getResourceAsStream("../stream/" + file)) {
      text = new String(in.readAllBytes(), StandardCharsets.UTF_8);
    }
    for (String line : text.lines().toList()) {
      String[] halves = line.split(" ", 2);
      byte[] value = HexFormat.of().parseHex(halves[1]);
      StateKeyV1 key = StateKeyV1.fromBytes(HexFormat.of().parseHex(halves[0]));

      assertThat(HexFormat.of().formatHex(key.toBytes())).isEqualTo(halves[0]);
      // A replica is read into a window, so the window's tests have that case.
      if (key.kind() != StateKeyV1.REPLICA) {
        assertThat(rewritten(key.kind(), value)).as("%c", key.kind()).isEqualTo(value);
      }
    }
  }

  @Test
  void heldBatchesFillEachEntryAndKeepTheirOrder() {
    List<byte[]> batches = List.of(new byte[6], new byte[] {1, 2}, new byte[30], new byte[] {3});
    List<byte[]> entries = HeldBatchesV1.toEntries(batches, 16);
    List<byte[]> back = new ArrayList<>();
    entries.forEach(entry -> HeldBatchesV1.read(entry, back::add));

    assertThat(entries).extracting(entry -> entry.length).containsExactly(16, 34, 5);
    assertThat(back).containsExactlyElementsOf(batches);
  }

  private static byte[] rewritten(byte kind, byte[] value) {
    return switch (kind) {
      case StateKeyV1.CHECKPOINT -> CheckpointV1.fromBytes(value).toBytes();
      case StateKeyV1.JOURNAL -> JournalEntryV1.fromBytes(value).toBytes();
      case StateKeyV1.MEMORY -> HistoryV1.toBytes(HistoryV1.fromBytes(value));
      case StateKeyV1.ADVICE -> AdviceStateV1.toBytes(AdviceStateV1.fromBytes(value));
      default -> {
        List<byte[]> batches = new ArrayList<>();
        HeldBatchesV1.read(
            value, batch -> batches.add(FactBatchV1.toBytes(FactBatchV1.fromBytes(batch))));
        yield HeldBatchesV1.toEntries(batches, Integer.MAX_VALUE).get(0);
      }
    };
  }
}
