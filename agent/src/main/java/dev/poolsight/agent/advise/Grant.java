package dev.poolsight.agent.advise;

/**
 * One pool's standing in a budget that other agents share.
 *
 * <p>An agent publishes a claim, and waits to read it back. All reports lie in one ordered log, so
 * by then it has seen every earlier claim, and every later claimant will see its own. Granting only
 * what the other claims leave therefore keeps the sum of grants within the budget, however late
 * anyone reads.
 *
 * @param number counts changes of the claim, so that an older claim of equal size is not mistaken
 *     for the current one
 */
public record Grant(long number, long claimedConnections, long grantedConnections) {
  static final Grant NONE = new Grant(0, 0, 0);

  /**
   * The standing after claiming this many.
   *
   * @param readBack this pool's claim as the log last showed it
   * @param free the budget less the others' claims in the log
   */
  Grant next(long claim, Grant readBack, long free) {
    // Saved state can be older than the log, and must not revive a claim that was given up.
    long kept = Math.min(Math.min(grantedConnections, claim), readBack.claimedConnections);
    boolean confirmed =
        readBack.number == number && readBack.claimedConnections == claimedConnections;
    long granted =
        confirmed ? Math.max(kept, Math.min(free, Math.min(claim, claimedConnections))) : kept;
    boolean same = claim == claimedConnections && readBack.number <= number;
    return new Grant(same ? number : Math.max(number, readBack.number) + 1, claim, granted);
  }
}
