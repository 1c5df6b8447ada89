package dev.poolsight.analyzer.internal.graph;

/**
 * The load that one pool of a service puts on another node.
 *
 * @param pool the caller's pool: its calls to one target, or its connections to a database
 * @param weight the callee's units of load for each visit to the pool
 * @param perSecond visits to the pool lately, over all replicas
 */
public record Edge(String pool, String to, double weight, double perSecond) {}
