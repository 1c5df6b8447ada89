package dev.poolsight.agent.stream;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.poolsight.agent.fleet.ResultRecord;
import dev.poolsight.agent.recognise.DatabaseKey;
import dev.poolsight.agent.report.State;
import dev.poolsight.agent.store.AdviceV1;
import dev.poolsight.agent.store.DatabaseV1;
import dev.poolsight.agent.stream.state.StateBudget;
import dev.poolsight.analyzer.internal.database.Database;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/** Gives one task's results to the snapshot and to both topics, writing only what has changed. */
final class Publisher {
  private record Sent(ResultRecord result, @Nullable AdviceV1 advice) {}

  private final AgentContext agent;
  private final ProcessorContext<byte[], byte[]> context;
  private final Map<String, Sent> sent = new HashMap<>();

  Publisher(AgentContext agent, ProcessorContext<byte[], byte[]> context) {
    this.agent = agent;
    this.context = context;
  }

  void publish(String service, ResultRecord assessed, long nowMillis) {
    ResultRecord record = assessed.with(assessed.at(nowMillis, null));
    agent.snapshot().own(this, service, record);
    Sent last = sent.get(service);
    if (last == null || !last.result().equals(record)) {
      byte[] value = record.toBytes();
      // What we sent may still be on its way, so the topic is a guide only before the first send.
      if (last != null || !agent.snapshot().isPublished(service, value)) {
        send(AgentTopology.TO_RESULTS, service, value, nowMillis);
      }
    }
    AdviceV1 lastAdvice = last == null ? null : last.advice();
    AdviceV1 advice =
        AdviceV1.of(record.result().report(), nowMillis, record.currentUntilEpochSeconds());
    if (advice.supersedes(lastAdvice)) {
      send(AgentTopology.TO_ADVICE, service, advice.toBytes(), nowMillis);
      lastAdvice = advice;
    }
    sent.put(service, new Sent(record, lastAdvice));
  }

  void publish(@Nullable Database database, long nowMillis) {
    if (database != null) {
      agent.snapshot().databaseRecords().put(database.instance(), database, nowMillis);
      byte[] value = DatabaseV1.of(database).toBytes();
      send(AgentTopology.TO_RESULTS, DatabaseKey.of(database.instance()), value, nowMillis);
    }
  }

  /** Tells the topics, once, that a result has gone stale. */
  void expire(String service, long nowMillis) {
    Sent last = sent.get(service);
    if (last != null
        && last.result().isExpired(nowMillis)
        && last.result().result().report().state() != State.STALE) {
      publish(service, last.result(), nowMillis);
    }
  }

  void tombstone(String service, long nowMillis) {
    sent.remove(service);
    agent.snapshot().remove(service);
    send(AgentTopology.TO_RESULTS, service, null, nowMillis);
    send(AgentTopology.TO_ADVICE, service, null, nowMillis);
  }

  void release() {
    sent.keySet().forEach(service -> agent.snapshot().release(this, service));
    sent.clear();
  }

  private void send(String sink, String service, byte @Nullable [] value, long nowMillis) {
    if (value != null && value.length > StateBudget.MAX_VALUE_BYTES) {
      String why = "its result exceeds a Kafka record, so only this agent shows it";
      agent.meters().about(service).dropped("too_large", why);
    } else {
      context.forward(new Record<>(service.getBytes(UTF_8), value, nowMillis), sink);
    }
  }
}
