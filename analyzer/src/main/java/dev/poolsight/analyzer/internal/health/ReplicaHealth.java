package dev.poolsight.analyzer.internal.health;

import dev.poolsight.analyzer.internal.attribution.TopologyHints;
import dev.poolsight.analyzer.internal.health.ServiceHealth.Period;
import dev.poolsight.analyzer.internal.health.Trouble.Evidence;
import dev.poolsight.analyzer.internal.health.Trouble.Kind;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Looks for each symptom in each flow of one replica, and keeps the causes among what it finds. */
final class ReplicaHealth {
  private static final Symptom SILENCE = new Silence();
  private static final Symptom QUEUEING = new Queueing();
  private static final Symptom ACCUMULATION = new Accumulation();
  private static final Symptom FAILURES = new Failures();
  private static final Symptom FULL_CORES = new FullCores();

  final List<Trouble> troubles = new ArrayList<>(0);
  final List<Trouble> suspicions = new ArrayList<>(0);
  final List<Period> outages = new ArrayList<>(0);
  private final Diagnosis diagnosis;
  private final int replicas;
  private final boolean snapshot;

  /**
   * Judges the replica.
   *
   * @param snapshot whether one reading is all that there will be, so that it need not last
   */
  ReplicaHealth(ReplicaFlows flows, TopologyHints hints, int replicas, boolean snapshot) {
    this.diagnosis = new Diagnosis(flows.requests(), hints);
    this.replicas = replicas;
    this.snapshot = snapshot;
    boolean causeBeneath = false;
    for (Flow pool : flows.pools()) {
      Trouble trouble = judge(pool);
      add(trouble);
      // Requests back up behind a pool that they borrow from, or behind an executor that stopped.
      causeBeneath |= trouble != null && trouble.blocking() && pool.is(PoolInfo.Role.BORROWED);
    }
    Trouble ofRequests = judge(flows.requests());
    if (!causeBeneath) {
      add(ofRequests);
    }
    if (!snapshot) {
      Episode full = ongoing(Episode.find(flows.cores(), FULL_CORES, 1));
      boolean queued = troubles.stream().anyMatch(trouble -> trouble.kind() == Kind.OVERLOAD);
      add(full == null ? null : trouble(Kind.CORES_FULL, full, queued));
    }
    Episode all = new Episode(flows.requests(), 0, flows.requests().samples.size());
    Episode failing =
        snapshot
            ? Failures.many(all) && FAILURES.surprise(all.flow(), 0, 0) >= Episode.SIGNIFICANT_NATS
                ? all
                : null
            : ongoing(Episode.find(flows.requests(), FAILURES, replicas));
    add(failing == null ? null : trouble(Kind.FAILING, failing, false));
  }

  /** The flow's present trouble, if any. Its outages, past ones too, are noted on the way. */
  private @Nullable Trouble judge(Flow flow) {
    if (snapshot) {
      return judgeSnapshot(flow);
    }
    List<Episode> silences = Episode.find(flow, SILENCE, replicas);
    List<Episode> queues = Episode.find(flow, QUEUEING, replicas);
    Episode silence = ongoing(silences);
    Trouble now = null;
    for (Episode queue : queues) {
      boolean silent = queue.ongoing() && silence != null;
      Trouble trouble = noted(diagnosis.of(queue, silent), queue);
      now = queue.ongoing() ? trouble : now;
    }
    for (Episode each : silences) {
      Trouble trouble = noted(diagnosis.of(each, true), each);
      // A queue that formed first began the trouble, unless work was still flowing through it.
      boolean better =
          now == null
              || (now.kind() == trouble.kind() && trouble.sinceMillis() < now.sinceMillis())
              || (now.kind() == Kind.STALLED && trouble.kind() == Kind.STALLED);
      now = each.ongoing() && better ? trouble : now;
    }
    if (now != null || flow.is(PoolInfo.Role.STANDALONE)) {
      return now;
    }
    Episode rising = ongoing(Episode.find(flow, ACCUMULATION, replicas));
    if (rising == null) {
      return null;
    }
    boolean hangs = Accumulation.hangs(rising);
    Trouble trouble = trouble(hangs ? Kind.STALLED : Kind.LEAK, rising, hangs);
    if (hangs || Accumulation.runsOut(rising)) {
      return trouble;
    }
    suspicions.add(trouble);
    return null;
  }

  /** One reading cannot show that a queue lasts, so only a long one counts as blocking. */
  private static @Nullable Trouble judgeSnapshot(Flow flow) {
    FlowSample now = flow.at(0);
    Episode only = new Episode(flow, 0, 1);
    if (Queueing.shortOfSlots(flow, now) && now.waiting() >= Math.max(2, now.busy())) {
      return trouble(Diagnosis.ofShortage(only), only, true);
    }
    boolean full =
        now.busy() >= Queueing.ceiling(flow, now)
            || (Double.isNaN(now.size()) && now.waiting() > now.busy());
    boolean queued =
        now.waiting() > 0 || (flow.requests && Double.isNaN(now.waiting()) && now.busy() > 1);
    return full && queued ? trouble(Kind.OVERLOAD, only, now.waiting() >= now.busy()) : null;
  }

  private Trouble noted(Kind kind, Episode episode) {
    Flow flow = episode.flow();
    // Tasks that merely wait their turn behind ones that never end hold up no caller.
    boolean blocking =
        kind != Kind.CORE_SIZE
            || episode.last().waiting() > flow.at(episode.start()).waiting()
            || episode.last().done() > 0;
    Trouble trouble = trouble(kind, episode, blocking);
    boolean stopped = kind != Kind.LEAK || !(episode.last().done() > 0);
    if (trouble.isOutage() && stopped && !flow.is(PoolInfo.Role.STANDALONE)) {
      // The interval before holds its onset, and the one after it the holds that it drew out.
      outages.add(
          new Period(
              flow.at(Math.max(0, episode.start() - 1)).endMillis(),
              episode.ongoing() ? Long.MAX_VALUE : flow.at(episode.end()).endMillis()));
    }
    return trouble;
  }

  private static Trouble trouble(Kind kind, Episode episode, boolean blocking) {
    Flow flow = episode.flow();
    FlowSample last = episode.last();
    Episode lately = episode.lately();
    double size = Queueing.ceiling(flow, last);
    double waiting = Queueing.waiting(flow, episode.start(), episode.end() - 1);
    double unexplained =
        last.busy() - (last.explained() >= 0 ? lately.mean(FlowSample::explained) : 0);
    boolean piling =
        !Queueing.queued(flow, last)
            && last.done() > 0
            && (kind == Kind.LEAK || kind == Kind.STALLED);
    return new Trouble(
        kind,
        flow.pool == null ? null : flow.pool.name(),
        episode.sinceMillis(),
        1,
        blocking,
        new Evidence(
            flow.requests && kind == Kind.STALLED ? last.inFlight() : last.busy(),
            Double.isNaN(size) && kind == Kind.OVERLOAD && episode.readings() > 1
                ? lately.median(FlowSample::busy)
                : size,
            last.open(),
            waiting,
            last.lost() > 0 ? last.lost() : Math.rint(Math.max(0, unexplained)),
            piling
                ? episode.risePerSecond(FlowSample::unexplained)
                : (waiting - Queueing.waiting(flow, episode.start(), episode.start()))
                    / episode.seconds(),
            lately.perSecond(FlowSample::done),
            lately.perSecond(FlowSample::failed),
            last.inFlight(),
            flow.before(episode.onset())));
  }

  private void add(@Nullable Trouble trouble) {
    if (trouble != null) {
      troubles.add(trouble);
    }
  }

  private static @Nullable Episode ongoing(List<Episode> episodes) {
    return episodes.isEmpty() || !episodes.get(episodes.size() - 1).ongoing()
        ? null
        : episodes.get(episodes.size() - 1);
  }
}
