package dev.poolsight.agent.window;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.agent.decode.Sample;
import dev.poolsight.agent.recognise.Fact;
import dev.poolsight.agent.recognise.FactBatch;
import dev.poolsight.agent.recognise.Target;
import dev.poolsight.agent.store.ReplicaV1;
import dev.poolsight.analyzer.internal.observe.Interval;
import dev.poolsight.analyzer.internal.observe.Measure;
import dev.poolsight.analyzer.internal.observe.Observations;
import dev.poolsight.analyzer.internal.observe.Readings;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** An exception here would stop a stream thread, and with it every other service on that thread. */
class DisorderTest {
  private static final List<Fact> SCRAPE =
      new Rig()
          .recognise(
              (Steady.replica("a").at(0)
                      + """
                      container_spec_cpu_quota{application="orders",instance="a"} 50000
                      container_cpu_cfs_periods_total{application="orders",instance="a"} 70
                      jdbc_connections_max{application="orders",instance="a",name="db"} 10
                      """)
                  .getBytes(UTF_8),
              Rig.T0,
              Rig.T0)
          .get(0)
          .facts();

  private static final long[] JUMPS = {
    0, 1, 150, 700, 1000, 5000, 15_000, 15_000, 15_000, -15_000, 400_000, -400_000, 99_000_000_000L
  };

  @Property(tries = 150, seed = "8")
  void noInputBreaksTheWindowOrItsStoredForm(@ForAll long seed) {
    Random random = new Random(seed);
    Rig rig = new Rig("limits: {replicas_per_service: 3, series_per_replica: 30}");
    ServiceWindow window = rig.newWindow();
    Map<String, byte[]> store = new HashMap<>();
    double disorder = random.nextDouble() * random.nextDouble();
    long time = Rig.T0;
    for (int i = 0; i < 40; i++) {
      time += random.nextDouble() < disorder ? JUMPS[random.nextInt(JUMPS.length)] : 5000;
      window.add(batch(random, disorder, time, i));
      if (random.nextInt(4) == 0) {
        assertSound(window.observations());
        for (String id : window.drainChanged()) {
          store.put(id, ReplicaV1.toBytes(window, id));
        }
        store.values().removeIf(bytes -> bytes == null);
        assertThat(store).hasSizeLessThanOrEqualTo(3);
      }
      if (random.nextInt(15) == 0) {
        window = rig.newWindow();
        for (String id : store.keySet()) {
          ReplicaV1.restore(window, id, store.get(id));
        }
      }
    }
  }

  private static FactBatch batch(Random random, double disorder, long time, int step) {
    boolean deltas = random.nextDouble() < disorder / 2;
    boolean scattered = random.nextDouble() < disorder;
    List<Fact> facts = new ArrayList<>();
    for (Fact fact : SCRAPE) {
      boolean odd = scattered && random.nextInt(4) == 0;
      if (!scattered || random.nextBoolean()) {
        long stamp = time + (odd ? JUMPS[random.nextInt(JUMPS.length)] : 0);
        facts.add(
            new Fact(
                fact.source(),
                fact.variant()
                    | (deltas ? Fact.DELTA : 0)
                    | (odd && deltas ? Fact.UNIT_UNKNOWN : 0),
                fact.pool(),
                fact.labels() + (odd ? random.nextInt(2) : 0),
                stamp,
                deltas && random.nextBoolean() ? stamp - random.nextInt(9000) : Sample.NO_TIME,
                odd
                    ? random.nextInt(3) * 1e300
                    : fact.value() + (fact.value() > 1e9 ? 0 : 5 * step)));
      }
    }
    boolean labelled = random.nextDouble() > disorder;
    Target target =
        new Target(
            "orders",
            "r" + random.nextInt(scattered ? 5 : 2),
            true,
            labelled,
            scattered ? random.nextInt(3) : 0,
            !scattered);
    long start = labelled || scattered ? Sample.NO_TIME : Rig.T0 - 1001L * random.nextInt(3);
    return new FactBatch(target, random.nextBoolean() ? time : Rig.T0, start, facts, Map.of());
  }

  private static void assertSound(Observations seen) {
    for (Observations.Replica replica : seen.replicas()) {
      assertThat(replica.intervals().stream().map(Interval::endMillis).toList()).isSorted();
      for (Interval interval : replica.intervals()) {
        List<Readings> all = new ArrayList<>(interval.pools().values());
        all.add(interval.replica());
        for (Readings readings : all) {
          for (Measure measure : Measure.values()) {
            double value = readings.getOr(measure, 0);
            if (value < 0 || (Double.isInfinite(value) && measure != Measure.SIZE)) {
              throw new AssertionError(measure + " is " + value);
            }
          }
        }
      }
    }
  }
}
