package dev.poolsight.agent.config;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How the running agent uses Kafka, and how long it trusts and keeps what it has read. */
public record KafkaConfig(
    @Setting("Kafka client and Streams properties. `${env:NAME}` reads an environment variable.")
        Map<String, String> properties,
    @Setting("The topic for advice. Unset, it is the application id followed by `-advice`.")
        @Nullable String adviceTopic,
    @Setting("A topic for records that cannot be decoded. Unset, they are only counted and logged.")
        @Nullable String deadLetterTopic,
    @Setting(
            value = "How many agents can share the work. Fixed at an application id's first start.",
            byDefault = "12",
            min = 1,
            max = 10_000)
        int partitions,
    @Setting(
            value = "A service is `stale` once its newest data is this old.",
            byDefault = "180",
            min = 1,
            max = 604_800)
        double staleAfterSeconds,
    @Setting(
            value = "A service that is not heard from for this long is forgotten.",
            byDefault = "3600",
            min = 1,
            max = 31_536_000)
        double forgetAfterSeconds,
    @Setting(
            value = "One agent tracks at most this many services.",
            byDefault = "10000",
            min = 1,
            max = 1_000_000)
        int maxServices,
    @Setting(
            value = "Bound on one agent's stored state. Unset, it is a quarter of the heap.",
            min = 0.001,
            max = 1_000_000)
        @Nullable Double maxStateMegabytes) {

  /** Leaves out the properties, which may hold secrets. */
  @Override
  public String toString() {
    return "KafkaConfig" + properties.keySet();
  }
}
