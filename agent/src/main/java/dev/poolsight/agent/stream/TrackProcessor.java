package dev.poolsight.agent.stream;

import dev.poolsight.agent.stream.backlog.AssessmentPacer;
import dev.poolsight.agent.stream.internals.BeforeCommit;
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

  private final AgentContext agent;
  private final Supplier<AssessmentPacer> pacers;
  private @Nullable Shard shard;

  TrackProcessor(AgentContext agent, Supplier<AssessmentPacer> pacers) {
    this.agent = agent;
    this.pacers = pacers;
  }

  @Override
  public void init(ProcessorContext<byte[], byte[]> context) {
    shard = new Shard(agent, context, pacers.get());
    shard.restore();
    context.<BeforeCommit>getStateStore(BeforeCommit.NAME).run(shard::save);
    context.schedule(ASSESS_EVERY, PunctuationType.WALL_CLOCK_TIME, shard::assessDue);
    context.schedule(SWEEP_EVERY, PunctuationType.WALL_CLOCK_TIME, shard::sweep);
  }

  @Override
  public void process(Record<byte[], byte[]> record) {
    Objects.requireNonNull(shard).add(record.value());
  }

  @Override
  public void close() {
    if (shard != null) {
      shard.release();
    }
  }
}
