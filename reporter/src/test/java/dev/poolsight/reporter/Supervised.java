package dev.poolsight.reporter;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.poolsight.reporter.AdviceFollower.Bounded;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import org.slf4j.Logger;
import org.slf4j.event.EventRecordingLogger;
import org.slf4j.event.SubstituteLoggingEvent;
import org.slf4j.helpers.MessageFormatter;
import org.slf4j.helpers.SubstituteLogger;

/** A resizer without Kafka or threads: the test brings the advice and the seconds. */
final class Supervised {
  final Watchdog watchdog;
  private final Queue<SubstituteLoggingEvent> events = new ArrayDeque<>();
  private final List<Bounded> pools;
  private final MeterRegistry meters;
  private final AdviceFollower follower;

  Supervised(MeterRegistry meters, Bounded... bounded) {
    this.meters = meters;
    pools = List.of(bounded);
    Logger log = new EventRecordingLogger(new SubstituteLogger("test", events, false), events);
    watchdog = new Watchdog(pools, meters, log);
    follower =
        new AdviceFollower(
            "orders", pools, false, watchdog, InstantSource.fixed(Instant.EPOCH), log);
  }

  /** One size for each pool, in their order. */
  void advise(int... sizes) {
    List<String> entries = new ArrayList<>();
    for (int i = 0; i < sizes.length; i++) {
      ResizablePool pool = pools.get(i).pool();
      entries.add(
          """
          {"pool":"%s","kind":"%s","recommended_size":%s,"safe_to_apply":true}"""
              .formatted(pool.name(), pool.kind(), sizes[i]));
    }
    follower.follow(
        """
        {"version":1,"service":"orders","issued_at_epoch_seconds":0,"valid_until_epoch_seconds":9,
         "pools":%s}"""
            .formatted(entries)
            .getBytes(UTF_8));
  }

  int undone() {
    return (int) meters.get("poolsight.resizer.undone").counter().count();
  }

  List<String> log() {
    return events.stream()
        .map(e -> MessageFormatter.basicArrayFormat(e.getMessage(), e.getArgumentArray()))
        .toList();
  }
}
