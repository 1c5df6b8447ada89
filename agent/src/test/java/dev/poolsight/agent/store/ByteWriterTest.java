package dev.poolsight.agent.store;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class ByteWriterTest {
  @Property(tries = 500, seed = "5")
  void numbersComeBackExactly(@ForAll double value, @ForAll double base, @ForAll long bits) {
    double[] values = {value, value / 10, bits, Double.longBitsToDouble(bits)};
    ByteWriter out = new ByteWriter(1);
    for (double each : values) {
      out.number(each, base);
    }
    out.whole(bits);
    ByteReader in = new ByteReader(out.toBytes(), 1, "test");
    for (double each : values) {
      // Adding 0 turns -0 into 0, which is all that may change.
      assertThat(Double.compare(in.number(base) + 0.0, each + 0.0)).isZero();
    }
    assertThat(in.whole()).isEqualTo(bits);
  }
}
