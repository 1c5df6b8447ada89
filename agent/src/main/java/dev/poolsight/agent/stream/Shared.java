package dev.poolsight.agent.stream;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.recognise.Catalogue;
import java.time.InstantSource;

/** What all of one agent's tasks and threads have in common. It outlives each connection. */
record Shared(
    Config config,
    Catalogue catalogue,
    TopicNames topics,
    InstantSource clock,
    Status status,
    Snapshot snapshot,
    StateBudget budget,
    Watermark watermark,
    Meters meters) {

  static Shared of(Config config, TopicNames topics, InstantSource clock) {
    Status status = new Status(clock);
    StateBudget budget = new StateBudget(config.kafka());
    Meters meters = new Meters(clock);
    Snapshot snapshot = new Snapshot(status, clock, meters);
    meters.watch(status, snapshot, budget);
    Watermark watermark = new Watermark(clock, budget.maxHeldBytes());
    return new Shared(
        config, Catalogue.of(config), topics, clock, status, snapshot, budget, watermark, meters);
  }

  long staleAfterMillis() {
    return Math.round(config.kafka().staleAfterSeconds() * 1000);
  }

  long forgetAfterMillis() {
    return Math.round(config.kafka().forgetAfterSeconds() * 1000);
  }
}
