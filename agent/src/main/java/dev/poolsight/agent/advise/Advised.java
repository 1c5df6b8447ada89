package dev.poolsight.agent.advise;

/** The advice to publish, and the state to pass in next time. */
public record Advised(Advice advice, AdviceState state) {}
