package dev.poolsight.agent.stream;

import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.report.State;
import dev.poolsight.testkit.sim.Scrape;
import dev.poolsight.testkit.sim.Simulation;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One window of three replicas comes in a burst, each by a partition of its own. */
class WrongClockTest {
  private static final List<Scrape> SCRAPES = ShardRig.scrapes("orders", 3, 200);
  private static final long END_MILLIS = Simulation.START_MILLIS + 200_000;

  private record Sent(Scrape scrape, long atMillis) {}

  @ParameterizedTest
  @ValueSource(ints = {-5, 5})
  void oneWrongClockLeavesTheOthersCurrentHoweverThePartitionsInterleave(int hours) {
    List<String> failures = new ArrayList<>();
    for (int seed = 0; seed < 60; seed++) {
      ServiceReport report = afterBurst(hours * 3_600_000L, new Random(seed));
      if (report.replicas() < 2 || report.state() != State.OK) {
        failures.add("seed " + seed + ": " + report.replicas() + " " + report.state());
      }
    }

    assertThat(failures).isEmpty();
  }

  private static ServiceReport afterBurst(long skewMillis, Random random) {
    List<Deque<Sent>> partitions =
        List.of(new ArrayDeque<>(), new ArrayDeque<>(), new ArrayDeque<>());
    int perMillisecond = 1 + random.nextInt(70);
    for (int i = 0; i < SCRAPES.size(); i++) {
      Scrape scrape = i % 3 == 0 ? shifted(SCRAPES.get(i), skewMillis) : SCRAPES.get(i);
      partitions.get(i % 3).add(new Sent(scrape, END_MILLIS + 1_001 + i / perMillisecond));
    }
    ShardRig rig = new ShardRig("", List.of(), END_MILLIS);
    rig.pass(1);
    rig.nowMillis += 100;
    while (partitions.stream().anyMatch(partition -> !partition.isEmpty())) {
      Deque<Sent> partition = partitions.get(random.nextInt(3));
      for (int left = 1 + random.nextInt(25); left > 0 && !partition.isEmpty(); left--) {
        Sent sent = partition.remove();
        rig.add(sent.scrape, sent.atMillis);
      }
    }
    rig.settle();
    return rig.report("orders");
  }

  private static Scrape shifted(Scrape scrape, long millis) {
    long time = scrape.timeMillis() + millis;
    String text = scrape.text().replace(" " + scrape.timeMillis() + "\n", " " + time + "\n");
    return new Scrape(scrape.instance(), time, text);
  }
}
