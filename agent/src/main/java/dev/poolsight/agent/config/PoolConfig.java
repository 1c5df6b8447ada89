package dev.poolsight.agent.config;

import dev.poolsight.analyzer.nested.NestedPools;
import org.jspecify.annotations.Nullable;

/** What the metrics of one pool cannot tell, and the constraints on its size. */
public record PoolConfig(
    @Setting(value = "The pool's name, or its kind when only one pool has it.", required = true)
        String name,
    @Setting("The pool whose slot a caller keeps while it uses this one, or `none`.")
        @Nullable String parent,
    @Setting(
            value =
                "Its size. It overrides the metrics, so leave it out for a pool that is resized.",
            min = 1,
            max = NestedPools.MAX_SIZE)
        @Nullable Integer size,
    @Setting(
            value = "Advice never goes below this.",
            byDefault = "1",
            min = 1,
            max = NestedPools.MAX_SIZE)
        int minSize,
    @Setting(value = "Advice never goes above this.", min = 1, max = NestedPools.MAX_SIZE)
        @Nullable Integer maxSize,
    @Setting(
            value = "Slots that one caller holds at once; sets the deadlock floor.",
            byDefault = "1",
            min = 1,
            max = 1000)
        int heldAtOnce,
    @Setting(value = "How long callers wait before they give up.", min = 1e-6)
        @Nullable Double callerTimeoutSeconds,
    @Setting("The entry of `databases` that it borrows from, or `none`.") @Nullable String database,
    @Setting(value = "Cost of making its own work twice as fast.", min = 1e-9)
        @Nullable Double unitCost) {

  /** As its database, this keeps a pool from being linked to one. */
  public static final String NO_DATABASE = "none";

  /** A pool that the config does not mention. */
  public static PoolConfig unlisted(String name) {
    return new PoolConfig(name, null, null, 1, null, 1, null, null, null);
  }
}
