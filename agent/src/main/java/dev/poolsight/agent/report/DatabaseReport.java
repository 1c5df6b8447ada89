package dev.poolsight.agent.report;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The database behind one pool of a service.
 *
 * @param database absent if the match is ambiguous
 * @param match config, traffic or ambiguous
 * @param candidates the databases that follow a pool whose match is ambiguous
 * @param perSecond the pool's borrows
 * @param utilisation of the database's cores, by all its clients
 * @param connections open in the database, from all its clients
 * @param budgetConnections what its limit leaves for the pools that are linked to it
 */
public record DatabaseReport(
    @Nullable String database,
    @Nullable String kind,
    String pool,
    String match,
    @Nullable List<String> candidates,
    @Nullable Double perSecond,
    @Nullable Double cpuSecondsPerBorrow,
    @Nullable Double cores,
    @Nullable Double utilisation,
    @Nullable Integer maxConnections,
    @Nullable Integer connections,
    @Nullable Integer budgetConnections) {}
