package dev.poolsight.agent.publish;

/**
 * How the agent itself stands.
 *
 * @param live false when only a restart will help
 * @param ready whether its answers are current
 * @param reason why it is not live or not ready, for a person
 */
public record Health(boolean live, boolean ready, String reason) {}
