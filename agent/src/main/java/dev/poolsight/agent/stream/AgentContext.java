package dev.poolsight.agent.stream;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.fleet.AgentStatus;
import dev.poolsight.agent.fleet.LiveGraph;
import dev.poolsight.agent.fleet.Snapshot;
import dev.poolsight.agent.recognise.Catalogue;
import dev.poolsight.agent.stream.backlog.Watermark;
import dev.poolsight.agent.stream.cluster.TopicNames;
import dev.poolsight.agent.stream.state.StateBudget;
import java.time.InstantSource;

/** What all of one agent's tasks and threads have in common. It outlives each connection. */
record AgentContext(
    Config config,
    Catalogue catalogue,
    TopicNames topics,
    InstantSource clock,
    AgentStatus status,
    Snapshot snapshot,
    LiveGraph graph,
    StateBudget budget,
    Watermark watermark,
    AgentMeters meters) {

  static AgentContext of(Config config, TopicNames topics, InstantSource clock) {
    AgentStatus status = new AgentStatus(clock);
    StateBudget budget = new StateBudget(config.kafka());
    AgentMeters meters = new AgentMeters(clock);
    Snapshot snapshot = new Snapshot(config, status, clock, meters::about);
    meters.watch(status, snapshot, budget);
    Watermark watermark = new Watermark(status, clock, budget.maxHeldBytes());
    return new AgentContext(
        config,
        Catalogue.of(config),
        topics,
        clock,
        status,
        snapshot,
        new LiveGraph(snapshot, config),
        budget,
        watermark,
        meters);
  }

  long staleAfterMillis() {
    return Math.round(config.kafka().staleAfterSeconds() * 1000);
  }

  long forgetAfterMillis() {
    return Math.round(config.kafka().forgetAfterSeconds() * 1000);
  }
}
