package dev.poolsight.testkit.sim;

import java.util.PriorityQueue;

/** The cores of one replica, shared equally by its running threads, under an optional quota. */
final class Processor {
  static final double PERIOD_SECONDS = 0.1;
  private static final double ROUNDING_SECONDS = 1e-9;

  private record Task(double doneAtProgress, Runnable then) implements Comparable<Task> {
    @Override
    public int compareTo(Task other) {
      return Double.compare(doneAtProgress, other.doneAtProgress);
    }
  }

  private final Agenda agenda;
  private final int cores;
  private final double allowanceSeconds;
  private final PriorityQueue<Task> running = new PriorityQueue<>();

  /** Work that a thread would have had by now, had it always run. It orders the tasks' ends. */
  private double progress;

  private double takenCores;
  private double takenSeconds;
  private double settledAt;
  private double usedSeconds;
  private double leftSeconds;
  private boolean paused;
  private boolean throttled;
  private boolean periodOpen;
  private long plan;
  long periods;
  long throttledPeriods;

  Processor(Agenda agenda, int cores, double quotaCores) {
    this.agenda = agenda;
    this.cores = cores;
    allowanceSeconds = quotaCores * PERIOD_SECONDS;
    leftSeconds = allowanceSeconds;
  }

  void compute(double seconds, Runnable then) {
    settle();
    running.add(new Task(progress + seconds, then));
    replan();
  }

  void setPaused(boolean stopped) {
    settle();
    paused = stopped;
    replan();
  }

  double usedSeconds() {
    settle();
    return usedSeconds;
  }

  /** From now on something else on the host keeps this share of the cores busy. */
  void loseShare(double ratio) {
    settle();
    takenCores = ratio * cores;
    replan();
  }

  /** Processor time used on the whole host. */
  double hostUsedSeconds() {
    return usedSeconds() + takenSeconds;
  }

  private double speed() {
    return paused || throttled ? 0 : Math.min(1, (cores - takenCores) / running.size());
  }

  private void settle() {
    if (!running.isEmpty()) {
      double each = speed() * (agenda.now() - settledAt);
      progress += each;
      usedSeconds += each * running.size();
      leftSeconds -= each * running.size();
    }
    takenSeconds += takenCores * (agenda.now() - settledAt);
    settledAt = agenda.now();
  }

  private void replan() {
    long current = ++plan;
    if (running.isEmpty() || speed() == 0) {
      return;
    }
    if (!periodOpen && Double.isFinite(allowanceSeconds)) {
      periodOpen = true;
      agenda.after(PERIOD_SECONDS - agenda.now() % PERIOD_SECONDS, this::endPeriod);
    }
    double toFinish = running.element().doneAtProgress - progress;
    double toThrottle = leftSeconds / running.size();
    agenda.after(
        Math.min(toFinish, toThrottle) / speed(),
        () -> {
          if (current == plan) {
            wake(toFinish <= toThrottle + ROUNDING_SECONDS);
          }
        });
  }

  private void wake(boolean finished) {
    settle();
    if (finished) {
      Task task = running.remove();
      replan();
      task.then.run();
    } else {
      throttled = true;
    }
  }

  private void endPeriod() {
    settle();
    periods++;
    throttledPeriods += throttled ? 1 : 0;
    throttled = false;
    periodOpen = leftSeconds < allowanceSeconds;
    leftSeconds = allowanceSeconds;
    if (periodOpen) {
      agenda.after(PERIOD_SECONDS, this::endPeriod);
    }
    replan();
  }
}
