package dev.poolsight.agent.window;

import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.agent.store.ReplicaV1;
import dev.poolsight.analyzer.internal.observe.Observations;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ClocksTest {
  private static final int HOURS = 3 * 3600;

  private final Rig rig = new Rig();

  private void scrape(String replica, int t, int skew, boolean live) {
    rig.at(t + skew, Steady.replica(replica).at(t), live ? Rig.millis(t + 1) : Rig.REPLAYED);
  }

  private void assertAllEndAt(int t, String... replicas) {
    Observations seen = rig.seen();
    assertThat(rig.replicas()).containsExactly(replicas);
    for (Observations.Replica replica : seen.replicas()) {
      assertThat(replica.intervals().size()).as(replica.id()).isGreaterThanOrEqualTo(9);
      assertThat(replica.intervals().get(replica.intervals().size() - 1).endMillis())
          .as(replica.id())
          .isBetween(Rig.millis(t - 30), Rig.millis(t + 30));
    }
    assertThat(rig.window().newestMillis()).isEqualTo(Rig.millis(t));
    Steady.assertRight(rig.intervals());
  }

  @ParameterizedTest
  @CsvSource({
    "a,10800,true", "a,-10800,true", "c,10800,true", "c,-10800,true", "b,400,true",
    "a,10800,false", "a,-10800,false", "c,10800,false", "c,-10800,false", "b,-400,false"
  })
  void aWrongClockIsBroughtToTheOthers(String wrong, int skew, boolean live) {
    for (int t = 0; t <= 600; t += 15) {
      for (String replica : List.of("a", "b", "c")) {
        scrape(replica, t, replica.equals(wrong) ? skew : 0, live);
        rig.seen();
      }
    }
    assertAllEndAt(600, "a", "b", "c");
  }

  @ParameterizedTest
  @CsvSource({"a,10800", "a,-10800", "b,10800", "b,-10800"})
  void ofTwoClocksTheOneThatAgreesWithArrivalWins(String wrong, int skew) {
    for (int t = 0; t <= 600; t += 15) {
      for (String replica : List.of("a", "b")) {
        scrape(replica, t, replica.equals(wrong) ? skew : 0, true);
        rig.seen();
      }
    }
    assertAllEndAt(600, "a", "b");
  }

  @ParameterizedTest
  @ValueSource(ints = {HOURS, -HOURS})
  void aClockThatJumpsAndComesBackDisturbsNobody(int jump) {
    for (int t = 0; t <= 1500; t += 15) {
      scrape("a", t, 0, true);
      scrape("b", t, t >= 300 && t < 900 ? jump : 0, true);
      assertThat(rig.replicas()).contains("a");
      assertThat(rig.window().newestMillis()).isEqualTo(Rig.millis(t));
      Steady.assertNotWrong(rig.intervals());
      if (t == 885) {
        assertAllEndAt(t, "a", "b");
      }
    }
    assertAllEndAt(1500, "a", "b");
  }

  @ParameterizedTest
  @CsvSource({"a,10800", "b,10800", "c,10800", "a,-10800", "b,-10800", "c,-10800"})
  void aWrongClockInAFileOrderedByReplicaHidesNobody(String wrong, int skew) {
    for (String replica : List.of("a", "b", "c")) {
      for (int t = 0; t <= 600; t += 15) {
        scrape(replica, t, replica.equals(wrong) ? skew : 0, false);
      }
    }
    assertAllEndAt(600, "a", "b", "c");
  }

  @ParameterizedTest
  @ValueSource(strings = {"a", "b"})
  void dataFromTheFutureHidesNobody(String wrong) {
    for (String replica : List.of("a", "b")) {
      for (int t = 0; t <= 150; t += 15) {
        int skew = replica.equals(wrong) ? HOURS : 0;
        rig.at(t + skew, Steady.replica(replica).at(t), Rig.millis(200));
      }
    }
    assertAllEndAt(150, "a", "b");
  }

  @ParameterizedTest
  @CsvSource({"0,315360000", "1,315360000", "8,315360000", "20,315360000", "0,-1e9", "8,-1e9"})
  void oneWildTimestampCostsOnlyItsScrape(int which, double error) {
    for (int i = 0; i <= 20; i++) {
      rig.at(15 * i + (i == which ? error : 0), Steady.replica("a").at(15 * i));
    }
    assertThat(rig.intervals().size()).isGreaterThanOrEqualTo(18);
    assertAllEndAt(which == 20 ? 285 : 300, "a");
  }

  @ParameterizedTest
  @CsvSource({"0,315360000", "1,315360000", "2,315360000", "8,315360000", "1,-1e9", "8,-1e9"})
  void norDoesItDisturbOtherReplicasWhenThereIsNoUptimeToGoBy(int which, double error) {
    for (int i = 0; i <= 20; i++) {
      long arrival = Rig.millis(15 * i);
      String scrape = Steady.replica("a").without("uptime|start_time", 15 * i);
      rig.at(15 * i + (i == which ? error : 0), scrape, arrival);
      rig.at(15 * i, scrape.replace("instance=\"a\"", "instance=\"b\""), arrival);
      rig.seen();
    }
    assertAllEndAt(300, "a", "b");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void departedReplicasLeaveAndTheirStoredFormWithThem(boolean live) {
    for (int t = 0; t <= 900; t += 15) {
      if (t <= 300) {
        scrape("old", t, 0, live);
      }
      if (t >= 285) {
        scrape("new", t, 0, live);
      }
      if (t == 450) {
        assertThat(rig.replicas()).containsExactly("new", "old");
        assertThat(rig.window().drainChanged()).containsExactlyInAnyOrder("new", "old");
      }
    }
    assertThat(rig.window().drainChanged()).contains("old");
    assertThat(ReplicaV1.toBytes(rig.window(), "old")).isNull();
    assertAllEndAt(900, "new");
  }

  @ParameterizedTest
  @ValueSource(strings = {"old new", "new old"})
  void aReplicaThatLeftLongAgoStaysGoneInAFileOrderedByReplica(String order) {
    for (String replica : order.split(" ", -1)) {
      for (int t = 0; t <= (replica.equals("old") ? 600 : 3600); t += 15) {
        scrape(replica, t, 0, false);
      }
    }
    assertAllEndAt(3600, "new");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void afterAnOutageTheNewReplicasTakeOver(boolean live) {
    for (int t = 0; t <= 900; t += 15) {
      for (String replica : List.of("a", "b", "c")) {
        scrape(replica, t, 0, live);
      }
    }
    for (int t = HOURS; t <= HOURS + 150; t += 15) {
      scrape("d", t, 0, live);
      rig.seen();
    }
    assertAllEndAt(HOURS + 150, "d");
  }

  @Test
  void aShortOutageBetweenEqualStretchesIsNotAWrongClock() {
    for (int t = 0; t <= 600; t += 15) {
      scrape("old", t, 0, false);
    }
    for (int t = 1200; t <= 1800; t += 15) {
      scrape("a", t, 0, false);
      scrape("b", t, 0, false);
    }
    assertAllEndAt(1800, "a", "b");
  }

  @Test
  void aPartitionThatLagsByMoreThanTheWindowCatchesUp() {
    for (int t = 0; t <= 2400; t += 15) {
      if (t <= 1500) {
        scrape("fast", t, 0, false);
      }
      if (t >= 900) {
        scrape("slow", t - 900, 0, false);
      }
      rig.seen();
    }
    assertAllEndAt(1500, "fast", "slow");
  }

  @Test
  void replicasThatChurnByTheThousandStayBounded() {
    for (int i = 0; i < 1000; i++) {
      scrape("r" + i, 10 * i, 0, true);
      scrape("r" + i, 10 * i + 10, 0, true);
    }
    assertThat(rig.window().drainChanged().size()).isLessThan(100);
    assertThat(rig.replicas()).hasSize(30);
  }
}
