package dev.poolsight.agent.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.agent.fleet.AgentStatus;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.report.State;
import dev.poolsight.agent.store.StateKeyV1;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Scrape;
import dev.poolsight.testkit.sim.Simulation;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.apache.kafka.streams.KeyValue;
import org.junit.jupiter.api.Test;

/** Half an hour of two replicas, spread over two partitions of which one is read first. */
class BacklogTest {
  private static final int SECONDS = 1800;
  private static final long END_MILLIS = Simulation.START_MILLIS + SECONDS * 1000L;
  private static final int RECORDS_PER_SECOND = 30;
  private static final List<Scrape> SCRAPES =
      ShardRig.simulation("orders", 2).record(Load.steps(600, 60, 220, 100), SECONDS, 10);

  private final List<Scrape> fast = new ArrayList<>();
  private final List<Scrape> slow = new ArrayList<>();

  BacklogTest() {
    Random random = new Random(1);
    SCRAPES.forEach(scrape -> (random.nextBoolean() ? fast : slow).add(scrape));
  }

  @Test
  void partitionsThatDriftApartGiveTheSameFitAsLiveData() {
    ShardRig rig = behind("");
    fast.forEach(rig::addLate);
    for (int i = 0; i < slow.size(); i++) {
      rig.addLate(slow.get(i));
      rig.readUpTo(slow.get(i).timeMillis() - 1);
      rig.pass(i % RECORDS_PER_SECOND == 0 ? 1 : 0);
    }

    assertSameFit(caughtUp(rig), undisturbed());
    assertThat(rig.drops()).isEmpty();
  }

  @Test
  void aPartitionThatNeverCatchesUpDoesNotStarveLiveServices() {
    ShardRig rig = new ShardRig("");
    rig.readUpTo(Simulation.START_MILLIS - 3_600_000);

    rig.live(ShardRig.scrapes("orders", 1, 200));
    rig.pass(20);

    assertThat(rig.report("orders").state()).isEqualTo(State.OK);
    assertThat(rig.report("orders").observedAtEpochSeconds())
        .isEqualTo(Simulation.START_MILLIS / 1000 + 200);
  }

  @Test
  void aRecordingReplayedInOneBurstIsPutInOrderToo() {
    ShardRig rig = new ShardRig("", List.of(), END_MILLIS);
    rig.pass(1);

    fast.forEach(rig::add);
    slow.forEach(rig::add);

    assertSameFit(caughtUp(rig), undisturbed());
    assertThat(rig.drops()).isEmpty();
  }

  @Test
  void noResultComesOfHalfABurst() {
    ShardRig rig = new ShardRig("");
    List<Scrape> scrapes = ShardRig.scrapes("orders", 2, 280);
    rig.live(scrapes.subList(0, 40));
    rig.settle();
    rig.nowMillis = Simulation.START_MILLIS + 290_000;
    rig.pass(1);
    int results = rig.sent(AgentTopology.TO_RESULTS).size();

    rig.nowMillis++;
    rig.add(scrapes.get(scrapes.size() - 1));
    scrapes.subList(40, scrapes.size() - 1).forEach(rig::add);
    rig.holdBack(3);

    assertThat(rig.sent(AgentTopology.TO_RESULTS)).hasSize(results);
    assertThat(caughtUp(rig).replicas()).isEqualTo(2);
    assertThat(rig.sent(AgentTopology.TO_RESULTS)).hasSize(results + 1);
  }

  @Test
  void aRestoredServiceIsAssessedOnlyAfterItsReplay() {
    ShardRig first = new ShardRig("");
    first.live(ShardRig.scrapes("orders", 2, 200));
    ShardRig restarted = new ShardRig("", first.changelog, first.nowMillis);

    restarted.readUpTo(first.nowMillis);
    restarted.pass(2);
    assertThat(restarted.agent.snapshot().owned()).isEmpty();

    restarted.pass(2);
    assertThat(restarted.report("orders").state()).isEqualTo(State.OK);
  }

  @Test
  void liveDataStopsWaitingSoonAfterTheLastOldScrape() {
    ShardRig rig = new ShardRig("", List.of(), END_MILLIS - 20_000);
    rig.pass(1);
    rig.add(SCRAPES.get(0));
    for (int second = 0; second < 12; second++) {
      rig.readUpTo(rig.nowMillis - 1000);
      rig.add(SCRAPES.get(SCRAPES.size() - 1));
      rig.pass(1);
    }

    rig.add(SCRAPES.get(SCRAPES.size() - 2));
    rig.commit();

    assertThat(rig.changelog)
        .isNotEmpty()
        .noneMatch(entry -> StateKeyV1.fromBytes(entry.key).kind() == StateKeyV1.HELD);
  }

  @Test
  void anAgentThatHoldsFactsIsNotReady() {
    ShardRig rig = behind("");
    fast.forEach(rig::addLate);
    rig.pass(1);

    long now = rig.nowMillis;
    rig.agent.status().polled(rig, new AgentStatus.Reading(now, now, false, true, now, now));

    assertThat(rig.agent.status().health().reason()).startsWith("Catching up");
  }

  @Test
  void aCrashAtAnyPointOfACommitLosesNoHeldFacts() {
    ShardRig first = behind("");
    fast.forEach(first::addLate);
    first.commit();
    int committed = first.changelog.size();
    List<Scrape> uncommitted = slow.subList(0, slow.size() / 2);
    uncommitted.forEach(first::addLate);
    first.readUpTo(uncommitted.get(uncommitted.size() - 1).timeMillis() - 1);
    first.pass(1);
    first.commit();
    assertThat(first.changelog.size()).isGreaterThan(committed + 3);

    assertSameFitAfterEachCrash(first.changelog, committed, slow);
  }

  @Test
  void aCrashWithinALongCheckpointKeepsTheHistory() {
    // The history's only sight of high load is committed, and then ten minutes come at once.
    int committed = SCRAPES.size() * 2 / 3;
    ShardRig first = new ShardRig("");
    first.live(SCRAPES.subList(0, committed));
    int written = first.changelog.size();
    List<Scrape> rest = SCRAPES.subList(committed, SCRAPES.size());
    first.nowMillis = END_MILLIS;
    rest.forEach(first::addLate);
    first.pass(1);
    first.commit();

    assertSameFitAfterEachCrash(first.changelog, written, rest);
  }

  @Test
  void heldFactsAreBoundedAndLeaveTheStoreOnceUsed() {
    ShardRig rig = behind("kafka: {max_state_megabytes: 0.1}");
    for (Scrape scrape : SCRAPES) {
      rig.addLate(scrape);
      assertThat(rig.agent.watermark().holdsTooMuch()).isFalse();
    }
    rig.commit();
    assertThat(lastHeld(rig).length).isLessThan((int) rig.agent.budget().maxHeldBytes());

    assertSameFit(caughtUp(rig), undisturbed());
    rig.commit();

    assertThat(lastHeld(rig)).isNull();
    assertThat(rig.drops()).isEmpty();
  }

  @Test
  void aBacklogIsStoredOnceForEachCommitAndNotForEachRecord() {
    ShardRig rig = new ShardRig("", List.of(), END_MILLIS);
    rig.pass(1);

    SCRAPES.forEach(rig::addLate);
    rig.pass(1);
    rig.commit();

    assertThat(rig.changelog.stream().map(entry -> (char) StateKeyV1.fromBytes(entry.key).kind()))
        .containsExactly('M', 'R', 'R', 'C');
  }

  private static ShardRig behind(String yaml) {
    ShardRig rig = new ShardRig(yaml, List.of(), END_MILLIS);
    rig.readUpTo(Simulation.START_MILLIS);
    return rig;
  }

  private static ServiceReport caughtUp(ShardRig rig) {
    rig.readUpTo(null);
    rig.settle();
    return rig.report("orders");
  }

  private static ServiceReport undisturbed() {
    ShardRig rig = new ShardRig("");
    rig.live(SCRAPES);
    return caughtUp(rig);
  }

  /** Restarts from the changelog cut at each entry after the committed ones. */
  private static void assertSameFitAfterEachCrash(
      List<KeyValue<byte[], byte[]>> changelog, int committedEntries, List<Scrape> replayed) {
    ServiceReport expected = undisturbed();
    for (int cut = committedEntries; cut <= changelog.size(); cut++) {
      ShardRig restarted = new ShardRig("", changelog.subList(0, cut), END_MILLIS);
      replayed.forEach(restarted::addLate);

      assertSameFit(caughtUp(restarted), expected);
    }
  }

  private static void assertSameFit(ServiceReport found, ServiceReport expected) {
    assertThat(found.saturationThroughputPerSecond().estimate())
        .isCloseTo(expected.saturationThroughputPerSecond().estimate(), withinPercentage(1e-7));
    assertThat(found.saturationThroughputPerSecond().low())
        .isCloseTo(expected.saturationThroughputPerSecond().low(), withinPercentage(1e-7));
    assertThat(found.throughputPerSecond())
        .isCloseTo(expected.throughputPerSecond(), withinPercentage(1e-7));
  }

  private static byte[] lastHeld(ShardRig rig) {
    List<KeyValue<byte[], byte[]>> held =
        rig.changelog.stream()
            .filter(entry -> StateKeyV1.fromBytes(entry.key).kind() == StateKeyV1.HELD)
            .toList();
    return held.get(held.size() - 1).value;
  }
}
