package dev.poolsight.agent.stream.backlog;

import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.agent.fleet.AgentStatus;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;
import org.junit.jupiter.api.Test;

class WatermarkTest {
  private long now = 100_000_000;
  private final InstantSource clock = () -> Instant.ofEpochMilli(now);
  private final Watermark watermark = new Watermark(new AgentStatus(clock), clock, 1000);

  @Test
  void itFollowsTheSlowestConsumerASecondLater() {
    for (int step = 1; step <= 20; step++) {
      now += 100;
      polled("slow", 1000L * step, true);
      polled("fast", 5000L * step, true);
    }

    assertThat(watermark.settledMillis()).isEqualTo(10_000);
  }

  @Test
  void itWaitsForFactsThatAreStillInTheRepartitionTopic() {
    long start = now;
    for (int step = 1; step <= 40; step++) {
      now += 100;
      long factsMillis = start + 50L * step;
      watermark.polled(
          "a", new AgentStatus.Reading(now, 0, true, true, 1000L * step, factsMillis), true);
    }

    assertThat(watermark.settledMillis()).isEqualTo(10_000);
  }

  @Test
  void itCatchesUpSoonOnceEveryConsumerIsIdle() {
    polled("a", 1000, true);
    now += 100;
    polled("a", now, true);
    now += 400;
    polled("b", now, false);
    assertThat(watermark.settledMillis()).as("a is still at work").isLessThanOrEqualTo(1000);

    watermark.polling("a");
    now += 300;
    polled("b", now, false);
    polled("a", now, false);

    assertThat(watermark.settledMillis()).isEqualTo(now);
  }

  @Test
  void aNewlyAssignedBacklogTakesItBackAtOnce() {
    polled("a", now, false);
    assertThat(watermark.settledMillis()).isEqualTo(now);

    for (int step = 1; step <= 15; step++) {
      now += 100;
      polled("a", 1000, true);
      assertThat(watermark.settledMillis()).isEqualTo(1000);
    }
  }

  @Test
  void aConsumerThatHasStoppedIsNotWaitedFor() {
    polled("gone", 1000, true);

    now += Watermark.PATIENCE_MILLIS + 1;
    polled("a", now, false);

    assertThat(watermark.settledMillis()).isEqualTo(now);
  }

  @Test
  void leadersWaitOnlyWhileMuchIsHeldAndTheSlowestNever() {
    polled("slow", 1000, true);
    polled("fast", 900_000, true);
    assertThat(watermark.pauseAfterMillis()).isEqualTo(Long.MAX_VALUE);

    watermark.addHeldBytes(500);

    assertThat(watermark.pauseAfterMillis()).isBetween(1000L, 899_999L);
  }

  @Test
  void oneWrongClockDoesNotMoveAPartition() {
    PartitionProgress progress = new PartitionProgress(now);

    progress.read(records(5000, now + 1, 5010, 1, 5020), 9, now);

    assertThat(progress.upToMillis()).isEqualTo(5010);
  }

  @Test
  void recordsWithNoTimeAreTakenAsCurrent() {
    PartitionProgress progress = new PartitionProgress(now);

    progress.read(records(-1, -1), 9, now);

    assertThat(progress.upToMillis()).isEqualTo(now);
  }

  @Test
  void aPartitionThatFillsFasterThanItIsReadIsNotWaitedFor() {
    PartitionProgress flooded = new PartitionProgress(now);
    PartitionProgress draining = new PartitionProgress(now);

    for (int second = 0; second <= 30; second++) {
      assertThat(flooded.isStuck(now)).isFalse();
      now += 1000;
      flooded.read(records(5000), 1000 + second, now);
      draining.read(records(5000), 1000 - second, now);
    }

    assertThat(flooded.isStuck(now)).isTrue();
    assertThat(draining.isStuck(now)).isFalse();
  }

  @Test
  void aPartitionIsStuckOnlyByItsOwnSilence() {
    PartitionProgress silent = new PartitionProgress(now);
    PartitionProgress paused = new PartitionProgress(now);

    now += Watermark.PATIENCE_MILLIS + 1;
    silent.read(List.of(), 9, now);
    paused.paused(now);

    assertThat(silent.isStuck(now)).isTrue();
    assertThat(paused.isStuck(now)).isFalse();
  }

  private void polled(String consumer, long inputMillis, boolean gotInput) {
    watermark.polled(
        consumer, new AgentStatus.Reading(now, 0, true, true, inputMillis, now), gotInput);
  }

  private static List<ConsumerRecord<String, String>> records(long... timesMillis) {
    return Arrays.stream(timesMillis)
        .mapToObj(
            time ->
                new ConsumerRecord<>(
                    "in",
                    0,
                    0,
                    time,
                    TimestampType.CREATE_TIME,
                    0,
                    0,
                    "",
                    "",
                    new RecordHeaders(),
                    Optional.empty()))
        .toList();
  }
}
