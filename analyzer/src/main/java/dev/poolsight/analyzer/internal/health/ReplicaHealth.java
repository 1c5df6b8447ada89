package dev.poolsight.analyzer.internal.health;

import dev.poolsight.analyzer.internal.attribution.TopologyHints;
import dev.poolsight.analyzer.internal.health.ServiceHealth.Period;
import dev.poolsight.analyzer.internal.health.Trouble.Impact;
import dev.poolsight.analyzer.internal.health.Trouble.Kind;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import dev.poolsight.analyzer.internal.series.Usage;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Looks for each symptom in each flow of one replica, and keeps the causes among what it finds. */
final class ReplicaHealth {
  private static final Symptom SILENCE = new Silence();
  private static final Symptom QUEUEING = new Queueing();
  private static final Symptom ACCUMULATION = new Accumulation();
  private static final Symptom DELAY = new Delay();
  private static final Symptom FAILURES = new Failures();
  private static final Symptom FULL_CORES = new FullCores();

  final List<Trouble> troubles = new ArrayList<>(0);
  final List<Trouble> suspicions = new ArrayList<>(0);
  final List<Period> outages = new ArrayList<>(0);

  /** When requests were held up, for whatever cause. */
  final List<Period> delays = new ArrayList<>(0);

  private final Flow requests;
  private final Flow borrowers;
  private final TopologyHints hints;
  private final int replicas;
  private @Nullable Episode lastEnded;
  private boolean anyFault;

  /**
   * Judges the replica.
   *
   * @param lone whether one reading is all that there will be, so that nothing can be seen to last
   */
  ReplicaHealth(ReplicaFlows flows, TopologyHints hints, int replicas, boolean lone) {
    this.requests = flows.requests();
    this.borrowers = flows.borrowers();
    this.hints = hints;
    this.replicas = replicas;
    boolean causeBeneath = false;
    for (Flow pool : flows.pools()) {
      Trouble trouble = lone ? judgeLone(pool) : judge(pool);
      add(trouble);
      causeBeneath |= trouble != null && trouble.blocking() && pool.is(PoolInfo.Role.BORROWED);
    }
    // Requests back up behind a pool that they borrow from, which is no second trouble.
    if (!causeBeneath) {
      add(lone ? judgeLone(requests) : judge(requests));
    }
    Episode busy = ongoing(Episode.find(flows.cores(), FULL_CORES, 1));
    if (busy != null) {
      boolean queued = troubles.stream().anyMatch(trouble -> trouble.kind() == Kind.OVERLOAD);
      add(busy.as(Kind.CORES_FULL, queued ? Impact.DELAYED : Impact.RISK, requests));
    }
    Episode failing = ongoing(Episode.find(requests, FAILURES, replicas));
    if (failing != null) {
      add(failing.as(Kind.FAILING, Impact.RISK, requests));
    }
    if (troubles.stream().noneMatch(Trouble::blocking)) {
      add(judgeDelay());
    }
    outages.replaceAll(this::withBacklog);
  }

  /** The queue that an outage leaves is part of it, however long that takes to drain. */
  private Period withBacklog(Period outage) {
    long lastMillis = outage.lastMillis();
    for (Period delay : delays) {
      if (delay.firstMillis() <= outage.lastMillis()) {
        lastMillis = Math.max(lastMillis, delay.lastMillis());
      }
    }
    return new Period(outage.firstMillis(), lastMillis);
  }

  /** With no queue in sight, requests may still be slow, or be working off a backlog. */
  private @Nullable Trouble judgeDelay() {
    List<Episode> slowSpells = Episode.find(requests, DELAY, replicas);
    Episode slow = ongoing(slowSpells);
    slowSpells.stream().filter(each -> !each.ongoing()).forEach(this::noteEnd);
    // Slow requests that began with a trouble which has since ended are its backlog.
    if (lastEnded != null && Recovery.follows(lastEnded, requests) && (slow == null || anyFault)) {
      return lastEnded.as(Kind.RECOVERING, Impact.RISK, requests);
    }
    return slow == null ? null : slow.as(Kind.SLOW, Impact.RISK, requests);
  }

  private void noteEnd(Episode episode) {
    delays.add(
        new Period(episode.flow().at(episode.onset()).endMillis(), episode.last().endMillis()));
    if (lastEnded == null || lastEnded.last().endMillis() < episode.last().endMillis()) {
      lastEnded = episode;
    }
  }

  /** The flow's present trouble, if any. Its outages, past ones too, are noted on the way. */
  private @Nullable Trouble judge(Flow flow) {
    List<Episode> silences = Episode.find(flow, SILENCE, replicas);
    Episode silence = ongoing(silences);
    Trouble now = null;
    for (Episode each : silences) {
      Trouble trouble = diagnose(each, true);
      now = each.ongoing() ? trouble : null;
    }
    for (Episode queue : Episode.find(flow, QUEUEING, replicas)) {
      Trouble trouble = diagnose(queue, queue.ongoing() && silence != null);
      // The same trouble may show as both, and dates from whichever came first.
      boolean better = now == null || trouble.sinceMillis() <= now.sinceMillis();
      now = queue.ongoing() && better ? trouble : now;
    }
    // An executor's tasks may run for as long as they like.
    return now != null || flow.is(PoolInfo.Role.STANDALONE) ? now : judgePileUp(flow);
  }

  private @Nullable Trouble judgePileUp(Flow flow) {
    Episode rising = ongoing(Episode.find(flow, ACCUMULATION, replicas));
    if (rising == null) {
      return null;
    } else if (Accumulation.hangs(rising)) {
      return rising.as(Kind.STALLED, Impact.DELAYED, requests);
    } else if (Accumulation.runsOut(rising)) {
      return rising.as(Kind.LEAK, Impact.RISK, requests);
    }
    suspicions.add(rising.as(Kind.LEAK, Impact.RISK, requests));
    return null;
  }

  /**
   * One reading cannot show that a queue lasts, so only a long one counts as holding callers up.
   */
  private @Nullable Trouble judgeLone(Flow flow) {
    FlowSample now = flow.at(0);
    Episode only = new Episode(flow, 0, 1);
    boolean longQueue = now.waiting() >= Math.max(2, now.busy());
    if (Queueing.shortOfSlots(flow, now) && longQueue) {
      Kind kind = Diagnosis.ofShortage(only);
      return only.as(kind, kind == Kind.CANNOT_CREATE ? Impact.STOPPED : Impact.DELAYED, requests);
    }
    boolean full =
        now.busy() >= Queueing.ceiling(flow, now) || (Double.isNaN(now.size()) && longQueue);
    // The scrape itself keeps one request thread busy.
    boolean queued =
        now.waiting() > 0 || (flow.requests && Double.isNaN(now.waiting()) && now.busy() > 1);
    return full && queued
        ? only.as(Kind.OVERLOAD, longQueue ? Impact.DELAYED : Impact.RISK, requests)
        : null;
  }

  private Trouble diagnose(Episode episode, boolean silent) {
    Flow flow = episode.flow();
    boolean several = flow.pool != null && hints.heldAtOnce().getOrDefault(flow.pool.name(), 1) > 1;
    Diagnosis diagnosis =
        new Diagnosis(episode, flow.requests ? requests : borrowers, silent, several);
    Kind kind = diagnosis.kind();
    Trouble trouble = episode.as(kind, diagnosis.impact(kind), requests);
    if (flow.is(PoolInfo.Role.STANDALONE)) {
      return trouble;
    }
    noteEnd(episode);
    anyFault |= kind.isFault();
    // Background work that has always filled the pool is how the service is, and must be fitted.
    if (trouble.isOutage()
        || (kind == Kind.SHARED_POOL
            && trouble.evidence().baseline().busy()
                < Usage.FULL_RATIO * episode.last().busy() - 1)) {
      // The interval before holds its onset, and the one after it the holds that it drew out.
      outages.add(
          new Period(
              flow.at(Math.max(0, episode.start() - 1)).endMillis(),
              episode.ongoing() ? Long.MAX_VALUE : flow.at(episode.end()).endMillis()));
    }
    return trouble;
  }

  private void add(@Nullable Trouble trouble) {
    if (trouble != null) {
      troubles.add(trouble);
    }
  }

  private static @Nullable Episode ongoing(List<Episode> episodes) {
    return episodes.stream().filter(Episode::ongoing).findAny().orElse(null);
  }
}
