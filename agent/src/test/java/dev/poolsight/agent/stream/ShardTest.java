package dev.poolsight.agent.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.poolsight.agent.report.Finding;
import dev.poolsight.agent.report.Json;
import dev.poolsight.agent.report.PoolReport;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.report.State;
import dev.poolsight.agent.store.StateKeyV1;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Scrape;
import dev.poolsight.testkit.sim.Simulation;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.streams.KeyValue;
import org.junit.jupiter.api.Test;

class ShardTest {
  private static final long HOUR_MILLIS = 3_600_000;

  @Test
  void aCrashAtAnyPointOfTheChangelogLosesNothingAndCountsNothingTwice() {
    List<Scrape> scrapes = ShardRig.scrapes("orders", 2, 400);
    ShardRig undisturbed = new ShardRig("");
    List<Integer> writtenAfter = new ArrayList<>();
    for (Scrape scrape : scrapes) {
      undisturbed.live(List.of(scrape));
      writtenAfter.add(undisturbed.changelog.size());
    }
    undisturbed.settle();
    ServiceReport expected = undisturbed.report("orders");
    int committed = 50;
    List<KeyValue<byte[], byte[]>> log = undisturbed.changelog;
    int from = writtenAfter.get(committed - 1);
    int checkpoint = from;
    while (StateKeyV1.fromBytes(log.get(checkpoint).key).kind() != StateKeyV1.CHECKPOINT) {
      checkpoint++;
    }

    for (int cut = from; cut <= Math.min(log.size(), checkpoint + 5); cut++) {
      ShardRig restarted = new ShardRig("", log.subList(0, cut), undisturbed.nowMillis);
      scrapes.subList(committed, scrapes.size()).forEach(restarted::add);
      restarted.settle();

      ServiceReport report = restarted.report("orders");
      assertThat(report.throughputPerSecond())
          .as("cut at %d", cut)
          .isCloseTo(expected.throughputPerSecond(), withinPercentage(1e-7));
      assertThat(report.saturationThroughputPerSecond().estimate())
          .isCloseTo(expected.saturationThroughputPerSecond().estimate(), withinPercentage(1e-7));
    }
  }

  @Test
  void dampingSurvivesARestart() {
    Simulation simulation = ShardRig.simulation("orders", 1);
    // Far too large, but a shrink has to wait.
    simulation.resize("db", 40);
    String yaml = "damping: {shrink_delay_seconds: 350}";
    ShardRig first = new ShardRig(yaml);
    first.live(simulation.record(Load.steps(300, 20), 300, 10));
    first.settle();
    PoolReport before = db(first.report("orders"));

    ShardRig restarted = new ShardRig(yaml, first.changelog, first.nowMillis);
    restarted.settle();

    assertThat(db(restarted.report("orders"))).isEqualTo(before);
    assertThat(before.recommendedSize()).isEqualTo(40);
    assertThat((double) restarted.agent.budget().bytes())
        .isCloseTo((double) first.agent.budget().bytes(), withinPercentage(1));
    assertThat(restarted.drops()).isEmpty();

    // The wait goes on from where it stood.
    restarted.live(simulation.record(Load.steps(200, 20), 200, 10));
    assertThat(db(restarted.report("orders")).recommendedSize()).isLessThan(40);
  }

  @Test
  void aServiceThatStopsGoesStaleWithItsFiguresAndThenLeaves() throws IOException {
    ShardRig rig = new ShardRig("kafka: {forget_after_seconds: 600}");
    rig.live(ShardRig.scrapes("orders", 1, 200));
    rig.settle();
    ServiceReport live = rig.report("orders");
    int results = rig.sent(AgentTopology.TO_RESULTS).size();
    assertThat(live.state()).isEqualTo(State.OK);

    rig.pass(400);
    assertThat(rig.report("orders").state()).isEqualTo(State.STALE);
    assertThat(rig.report("orders").saturationThroughputPerSecond())
        .isEqualTo(live.saturationThroughputPerSecond());
    assertThat(rig.sent(AgentTopology.TO_RESULTS)).hasSize(results + 1);
    assertThat(lastAdvice(rig).findValuesAsText("safe_to_apply")).containsOnly("false");

    rig.pass(200);
    assertThat(rig.agent.snapshot().all()).isEmpty();
    assertThat(rig.sent(AgentTopology.TO_RESULTS)).last().isNull();
    assertThat(rig.sent(AgentTopology.TO_ADVICE)).last().isNull();
    assertThat(new ShardRig("", rig.changelog, rig.nowMillis).agent.budget().bytes()).isZero();
  }

  @Test
  void anAgentThatWasDownForHoursForgetsNothingBeforeItHasListened() {
    ShardRig first = new ShardRig("");
    first.live(ShardRig.scrapes("orders", 1, 200));

    ShardRig restarted = new ShardRig("", first.changelog, first.nowMillis + 5 * HOUR_MILLIS);
    restarted.pass(60);
    assertThat(restarted.report("orders").state()).isEqualTo(State.STALE);
    restarted.pass(180);
    assertThat(restarted.agent.snapshot().all()).isEmpty();
  }

  @Test
  void anOldRecordingGetsItsFiguresMarkedStale() {
    ShardRig rig = new ShardRig("", List.of(), Simulation.START_MILLIS + 1000 * HOUR_MILLIS);
    ShardRig.scrapes("orders", 1, 200).forEach(rig::add);
    rig.pass(600);

    ServiceReport report = rig.report("orders");
    assertThat(report.state()).isEqualTo(State.STALE);
    assertThat(report.saturationThroughputPerSecond().estimate())
        .isCloseTo(5 / 0.03, withinPercentage(10));
    assertThat(db(report).advice().safeToApply()).isFalse();
  }

  @Test
  void theOnlyReplicaOfALiveServiceMayHaveAClockThatIsHoursBehind() {
    ShardRig rig = new ShardRig("");
    for (Scrape scrape : ShardRig.scrapes("orders", 1, 200)) {
      rig.nowMillis = scrape.timeMillis() + 3 * HOUR_MILLIS;
      rig.add(scrape);
      rig.pass(1);
    }
    rig.settle();

    assertThat(rig.report("orders").state()).isEqualTo(State.OK);
    assertThat(rig.report("orders").findings()).extracting(Finding::code).contains("clock_behind");
  }

  @Test
  void aClockThatIsHoursAheadDoesNotHideThatAServiceHasStopped() {
    ShardRig rig = new ShardRig("");
    for (Scrape scrape : ShardRig.scrapes("orders", 1, 200)) {
      rig.nowMillis = scrape.timeMillis() - 3 * HOUR_MILLIS;
      rig.add(scrape);
      rig.pass(1);
    }
    rig.settle();
    assertThat(rig.report("orders").state()).isEqualTo(State.OK);
    rig.pass(180);
    assertThat(rig.report("orders").state()).isEqualTo(State.STALE);
  }

  @Test
  void steadyAdviceIsRenewedBeforeItExpiresAndNotMuchMoreOften() throws IOException {
    ShardRig rig = new ShardRig("");
    List<Scrape> scrapes = ShardRig.scrapes("orders", 1, 1200);
    rig.live(scrapes.subList(0, 30));
    int before = rig.sent(AgentTopology.TO_ADVICE).size();
    for (Scrape scrape : scrapes.subList(30, scrapes.size())) {
      rig.live(List.of(scrape));
      assertThat(lastAdvice(rig).get("valid_until_epoch_seconds").asLong())
          .isGreaterThan(rig.nowMillis / 1000 + 60);
    }
    assertThat(rig.sent(AgentTopology.TO_ADVICE).size() - before).isLessThan(30);
  }

  @Test
  void servicesBeyondTheLimitAreRefusedAndCounted() {
    ShardRig rig = new ShardRig("kafka: {max_services: 2}");
    for (String name : List.of("a", "b", "c")) {
      ShardRig.scrapes(name, 1, 30).forEach(rig::add);
    }
    rig.settle();

    assertThat(rig.agent.snapshot().owned()).hasSize(2);
    assertThat(rig.drops()).containsOnlyKeys("service_limit");
  }

  @Test
  void theLargestServiceGivesWayWhenItsWindowsOutgrowTheLimit() {
    ShardRig rig = new ShardRig("kafka: {max_state_megabytes: 0.1}");
    List<Scrape> small = ShardRig.scrapes("small", 1, 300);
    for (Scrape scrape : small) {
      for (int pod = 0; pod < 60; pod++) {
        String text =
            scrape.text().replace("small", "large").replace("instance=\"", "instance=\"" + pod);
        rig.add(new Scrape("", scrape.timeMillis(), text));
      }
      rig.live(List.of(scrape));
      assertThat(rig.agent.budget().bytes()).isLessThanOrEqualTo(rig.agent.budget().limitBytes());
    }
    rig.settle();

    assertThat(rig.report("small").state()).isEqualTo(State.OK);
    assertThat(rig.report("small").findings())
        .extracting(Finding::code)
        .doesNotContain("state_limit");
    assertThat(rig.report("large").findings()).extracting(Finding::code).contains("state_limit");
  }

  @Test
  void aDamagedEntryCostsOnlyItself() {
    ShardRig first = new ShardRig("");
    first.live(ShardRig.scrapes("orders", 1, 200));
    List<KeyValue<byte[], byte[]>> damaged = new ArrayList<>(first.changelog);
    damaged.add(KeyValue.pair(new byte[] {99, 1, 2}, new byte[] {1}));
    for (byte kind : new byte[] {StateKeyV1.MEMORY, StateKeyV1.ADVICE}) {
      damaged.add(KeyValue.pair(new StateKeyV1("orders", kind, "").toBytes(), new byte[] {99}));
    }

    ShardRig restarted = new ShardRig("", damaged, first.nowMillis);
    restarted.settle();

    assertThat(restarted.drops()).containsEntry("unreadable_state", 3.0);
    assertThat(restarted.report("orders").state()).isEqualTo(State.OK);
  }

  @Test
  void aReleasedServiceLeavesTheMetricsUnlessKafkaIsGone() {
    for (boolean outage : new boolean[] {false, true}) {
      ShardRig rig = new ShardRig("");
      rig.live(ShardRig.scrapes("orders", 1, 200));
      rig.agent.status().obstacle(outage ? "Cannot reach Kafka." : null, outage);
      rig.release();

      assertThat(rig.agent.snapshot().owned())
          .hasSize(outage ? 1 : 0)
          .allMatch(result -> result.report().state() == State.STALE);
      rig.agent.status().obstacle(null, false);
      assertThat(rig.agent.snapshot().owned()).isEmpty();
      assertThat(rig.agent.budget().bytes()).isZero();
    }
  }

  @Test
  void anotherAgentsResultGoesStaleWhenItsOwnerFallsSilent() {
    ShardRig owner = new ShardRig("");
    owner.live(ShardRig.scrapes("orders", 1, 200));
    owner.settle();
    List<byte[]> results = owner.sent(AgentTopology.TO_RESULTS);
    ShardRig other = new ShardRig("", List.of(), owner.nowMillis);
    other.agent.snapshot().read("orders", results.get(results.size() - 1), owner.nowMillis);
    other.agent.snapshot().read("junk", new byte[] {'{', '}'}, owner.nowMillis);

    assertThat(other.report("orders")).isEqualTo(owner.report("orders"));
    assertThat(other.agent.snapshot().all()).hasSize(1);
    assertThat(other.agent.snapshot().owned()).isEmpty();
    other.pass(180);
    assertThat(other.report("orders").state()).isEqualTo(State.STALE);
  }

  private static PoolReport db(ServiceReport report) {
    return report.pools().stream().filter(pool -> pool.pool().equals("db")).findAny().orElseThrow();
  }

  private static JsonNode lastAdvice(ShardRig rig) throws IOException {
    List<byte[]> sent = rig.sent(AgentTopology.TO_ADVICE);
    return Json.MAPPER.readTree(sent.get(sent.size() - 1));
  }
}
