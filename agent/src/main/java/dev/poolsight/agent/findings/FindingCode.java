package dev.poolsight.agent.findings;

import java.util.Locale;

/**
 * Every kind of finding. A released code is a promise, and the reference in docs/diagnoses.md is
 * generated from these entries. Findings of equal severity are listed in this order.
 */
public enum FindingCode {
  DEPENDENCY_TROUBLE(
      Group.FAULTS,
      "The service is slow, stuck or failing because something that it calls is. It stands in for `slowdown`, `stalled` and `failing_fast`, which the origin has.",
      "Look at the origin. Change nothing here."),
  STALLED(
      Group.FAULTS,
      "Requests or slots are held and next to nothing completes, or many requests never return.",
      "Take a thread dump; look for a deadlock or a call with no timeout."),
  CANNOT_CREATE(
      Group.FAULTS,
      "Callers wait or time out, though the pool has few of its connections open.",
      "Check the server's limit, credentials and network."),
  LEAK(
      Group.FAULTS,
      "Connections, threads or permits stay taken beyond what completed work explains. They are taken off capacity. It is critical once callers wait.",
      "Find the borrow that is not returned, or the call with no timeout."),
  SHARED_POOL(
      Group.FAULTS,
      "Work other than requests holds slots. They are taken off capacity. It is critical once requests queue behind it.",
      "Give it a separate pool."),
  DEADLOCK_RISK(
      Group.FAULTS,
      "The holders of a pool are seen to wait for it, or callers hold several slots at once (`held_at_once`) and the pool is below the floor.",
      "Grow it to the floor, or use fewer threads."),
  FAILING_FAST(
      Group.FAULTS,
      "A fifth or more of requests fail, so latency looks better than it is.",
      "Find the cause before resizing."),
  SLOWDOWN(
      Group.FAULTS,
      "A time rose by 30% or more, and load does not explain it. It stands until the time is back: for an hour, or for a day if requests take twice as long.",
      "Look at what changed at the time given. Do not shrink a pool."),
  CAPACITY_CHANGED(
      Group.FAULTS,
      "Capacity moved by a tenth or more, and beyond the noise, after a deploy or after a shift in a time that has lasted 150 s. It stands for an hour.",
      "If it fell, look at what changed."),
  CONSUMER_LAG(
      Group.LIMITS,
      "A listener's thread has had a backlog for half a minute. It is critical unless the backlog is draining.",
      "Wait for the time given, or add the threads or partitions that are advised."),
  PARTITION_LIMIT(
      Group.LIMITS,
      "Partitions leave a listener's threads idle or unevenly loaded, or are too few for the threads that it needs.",
      "Use a concurrency that divides them, add partitions, or spread a hot key."),
  GROW_POOL(
      Group.LIMITS,
      "The pool is too small for peak demand with headroom.",
      "Apply the setting, if one is given. After a trial, measure the result."),
  SHRINK_POOL(
      Group.LIMITS,
      "Throughput fell as it let in more callers, its connections stood unused for a day, or it is over its `max_size`.",
      "Apply the setting, if one is given."),
  INNER_POOL_LIMIT(
      Group.LIMITS,
      "The request threads are full only because they wait for an inner pool.",
      "Grow the inner pool."),
  DEPENDENCY_LIMIT(
      Group.LIMITS,
      "A called service or a database runs out first.",
      "Follow the advice for that one. More slots or replicas here will not help."),
  DOWNSTREAM_LIMIT(
      Group.LIMITS,
      "Hold time rises with load: something unmeasured beneath the pool runs out.",
      "Make that layer faster. More slots or replicas will not help."),
  CPU_LIMIT(
      Group.LIMITS,
      "The cores run out first, or a quota throttles over a tenth of its periods.",
      "Add replicas or cores."),
  PIPELINE_COLLAPSE(
      Group.LIMITS,
      "Under overload, a wide first stage takes the processor from later ones.",
      "Narrow the first stage."),
  SLOW_REPLICA(
      Group.LIMITS,
      "One replica is slower than the rest, or gets more than its share, and so saturates first.",
      "Replace it, or mend the routing."),
  UNMONITORED_TIME(
      Group.LIMITS,
      "Over 70% of a request's time is outside the inner pools and off the processor.",
      "Trace it; a larger pool changes nothing."),
  MAX_UNREACHABLE(
      Group.LIMITS,
      "A JDK executor stays at its core size, because its queue is unbounded or is not yet full.",
      "Change the core size."),
  QUEUE_TOO_LONG(
      Group.LIMITS,
      "A queue takes longer to drain than callers wait (`caller_timeout_seconds`, else 30 s), or is so short that over 1% of tasks are rejected.",
      "Set threads and queue length as given."),
  UNBOUNDED_PARENT(
      Group.LIMITS,
      "The request pool has no bound, as with virtual threads or asynchronous requests.",
      "If it does have one, give its `size` in the config."),
  WARMING_UP(
      Group.TRUST,
      "A replica's code is still being compiled, so its costs are falling. The interval spans cold and warm, and no advice is safe to apply.",
      "Wait, and give new replicas their load gradually."),
  UNKNOWN_SIZE(
      Group.TRUST,
      "A pool reports no size. It was inferred from waits, or else the interval reaches down to the slots that were seen.",
      "Give its `size` in the config."),
  LOW_LOAD(
      Group.TRUST,
      "The highest load seen is under a quarter of the estimate.",
      "Plan by the low end of the interval."),
  FLAT_LOAD(
      Group.TRUST,
      "Load has varied too little to reveal a hidden limit, or the pool has only been seen full.",
      "The same."),
  STRUCTURE_UNDECIDED(
      Group.TRUST,
      "Load has been too steady to tell whether an executor's tasks follow the requests. The interval spans both.",
      "Wait for load to vary, or give the executor's `parent` in the config."),
  DOWNSTREAM_SUSPECTED(
      Group.TRUST,
      "Hold times hint at a hidden limit, but not clearly enough to model it.",
      "The same."),
  DEPENDENCY_UNKNOWN(
      Group.TRUST,
      "A called service is learning or stale, or a target of calls cannot be matched safely.",
      "Look at that service, or name the target under `calls` in the config."),
  MODEL_ERROR(
      Group.TRUST,
      "The last prediction of latency was over 30% off. The interval is wider for it.",
      "If it lasts, look for a change in a dependency."),
  MIX_UNCERTAIN(
      Group.TRUST,
      "The data leave the cost of this mix of endpoints in doubt. The interval is wider for it.",
      "It narrows as the mix varies, or as more requests of this mix are seen."),
  LIFETIME_AVERAGES(
      Group.TRUST,
      "There is one scrape, so figures are averages since the process started.",
      "Give two or more."),
  LONG_AVERAGES(
      Group.TRUST,
      "Scrapes are over 15 minutes apart, and hide the peaks.",
      "Give scrapes from a busy time."),
  MISSING_METRIC(
      Group.TRUST,
      "Something that the fit needs, or could use, is not reported.",
      "Apply the setting given."),
  CLOCK_BEHIND(
      Group.TRUST, "The data keep coming, but with old timestamps.", "See [Running](running.md)."),
  STATE_LIMIT(
      Group.TRUST,
      "The agent is at its bound on state, and leaves replicas out.",
      "See [Running](running.md)."),
  UNKNOWN_POOL(
      Group.ADVICE, "The config names a pool that the service lacks.", "Correct the name."),
  CONSTRAINT_CONFLICT(
      Group.ADVICE,
      "A maximum or a budget is below a floor, or below the need.",
      "Change one of the two figures given."),
  BUDGET_EXCEEDED(
      Group.ADVICE,
      "The pools of one database can open more connections than it allows.",
      "Apply the [divided budget](advice.md#connection-budgets)."),
  BUDGET_SHARE(Group.ADVICE, "The pool's claim on that budget.", "Nothing."),
  GAIN_NOT_ACHIEVED(
      Group.ADVICE,
      "Growing the pool did not bring the predicted gain, so growth has stopped.",
      "Look beneath the pool."),
  TARGET_UNREACHABLE(
      Group.ADVICE,
      "No speed-up of the layers with a unit cost reaches `target_throughput_per_second`.",
      "Price the other layers, or add replicas.");

  /** The sections of the reference. */
  public enum Group {
    FAULTS,
    LIMITS,
    TRUST,
    ADVICE
  }

  final Group group;
  final String meaning;
  final String remedy;

  FindingCode(Group group, String meaning, String remedy) {
    this.group = group;
    this.meaning = meaning;
    this.remedy = remedy;
  }

  /** As reports and metrics spell it. */
  public String code() {
    return name().toLowerCase(Locale.ROOT);
  }
}
