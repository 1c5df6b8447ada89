package dev.poolsight.testkit.sim;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;

/** A pool at work: who holds it, who waits, and what its library has counted. */
final class Slots {
  /** A slot in someone's hands. */
  record Lease(Slots slots, double sinceSeconds, double speed) {}

  private record Waiter(Job job, double sinceSeconds) {}

  final Pool pool;
  final Timer holds;
  final Timer waits;
  int size;
  int openLimit = Pool.UNBOUNDED;
  int busy;
  int mostBusy;
  long refused;

  /** How many times as long the sleeps directly inside this pool take. */
  double slowdown = 1;

  /** Slots that will never be given back, and how many of the next borrowers will add to them. */
  int leaked;

  int leaksDue;

  private final Agenda agenda;
  private final ArrayDeque<Waiter> queue = new ArrayDeque<>();
  private final List<Double> freeSpeeds;
  private boolean timeoutDue;
  private long admitted;
  private long delayed;
  private double waitSeconds;
  private double holdSeconds;

  Slots(Pool pool, Agenda agenda, boolean histograms) {
    this.pool = pool;
    this.agenda = agenda;
    size = pool.size();
    holds = new Timer(histograms && pool.kind() != Pool.Kind.TOMCAT);
    waits = new Timer(false);
    freeSpeeds = new ArrayList<>(pool.slotSpeeds());
  }

  int waiting() {
    return queue.size();
  }

  int open() {
    return Math.min(size, openLimit);
  }

  /** Gives the job a slot now or later, or fails it. True when it may go straight on. */
  boolean acquire(Job job) {
    if (queue.isEmpty() && busy < open()) {
      grant(job, 0);
      return true;
    }
    if (queue.size() >= pool.queueCapacity()) {
      refused++;
      job.failSoon();
    } else {
      queue.add(new Waiter(job, agenda.now()));
      watchForTimeout();
    }
    return false;
  }

  void release(Lease lease) {
    if (leaksDue > 0) {
      leaksDue--;
      leaked++;
      return;
    }
    double held = agenda.now() - lease.sinceSeconds;
    holdSeconds += held;
    boolean truncates = pool.kind() == Pool.Kind.HIKARI || pool.kind() == Pool.Kind.TOMCAT;
    holds.add(truncates ? Timer.wholeMillis(held) : held);
    busy--;
    if (!pool.slotSpeeds().isEmpty()) {
      freeSpeeds.add(lease.speed);
    }
    admitWaiters();
  }

  void admitWaiters() {
    while (!queue.isEmpty() && busy < open()) {
      Waiter waiter = queue.remove();
      delayed++;
      grant(waiter.job, agenda.now() - waiter.sinceSeconds);
      agenda.after(0, waiter.job);
    }
  }

  void reclaim() {
    busy -= leaked;
    leaked = 0;
    leaksDue = 0;
  }

  PoolTotals totals() {
    return new PoolTotals(admitted, delayed, waitSeconds, refused, holds.count, holdSeconds);
  }

  private void grant(Job job, double waitedSeconds) {
    busy++;
    admitted++;
    mostBusy = Math.max(mostBusy, busy);
    waitSeconds += waitedSeconds;
    waits.add(waitedSeconds);
    double speed =
        freeSpeeds.isEmpty() ? 1 : freeSpeeds.remove(agenda.random.nextInt(freeSpeeds.size()));
    job.take(new Lease(this, agenda.now(), speed));
  }

  /** Everyone is equally patient, so only the head of the queue needs an alarm. */
  private void watchForTimeout() {
    if (!timeoutDue && !queue.isEmpty() && Double.isFinite(pool.timeoutSeconds())) {
      timeoutDue = true;
      agenda.at(queue.element().sinceSeconds + pool.timeoutSeconds(), this::expire);
    }
  }

  private void expire() {
    timeoutDue = false;
    while (!queue.isEmpty()
        && queue.element().sinceSeconds + pool.timeoutSeconds() <= agenda.now()) {
      refused++;
      if (pool.kind() == Pool.Kind.HIKARI) {
        waits.add(pool.timeoutSeconds());
      }
      queue.remove().job.failSoon();
    }
    watchForTimeout();
  }
}
