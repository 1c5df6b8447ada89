package dev.poolsight.agent.stream;

import java.time.Duration;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/** Gives the facts of one partition to its {@link Shard}, and drives that by the wall clock. */
final class TrackProcessor implements Processor<byte[], byte[], byte[], byte[]> {
  private static final Duration ASSESS_EVERY = Duration.ofMillis(100);
  private static final Duration SWEEP_EVERY = Duration.ofSeconds(1);

  private final Shared shared;
  private final Supplier<Pacer> pacers;
  private @Nullable Shard shard;

  TrackProcessor(Shared shared, Supplier<Pacer> pacers) {
    this.shared = shared;
    this.pacers = pacers;
  }

  @Override
  public void init(ProcessorContext<byte[], byte[]> context) {
    shard = new Shard(shared, context, pacers.get());
    shard.restore();
    context.<BeforeCommit>getStateStore(BeforeCommit.NAME).run(this::save);
    context.schedule(ASSESS_EVERY, PunctuationType.WALL_CLOCK_TIME, shard::assessDue);
    context.schedule(SWEEP_EVERY, PunctuationType.WALL_CLOCK_TIME, shard::sweep);
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    Objects.requireNonNull(shard).add(record.value());
  }

  private void save() {
    if (shard != null) {
      shard.save();
    }
  }

  @Override
  public void close() {
    if (shard != null) {
      shard.release();
      shard = null;
    }
  }
}
