package dev.poolsight.testkit.sim;

import java.util.ArrayDeque;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/** One request on its way through a program. Running it carries it on until it must wait. */
final class Job implements Runnable {
  final SplittableRandom random;
  private final Program program;
  private final Replica replica;
  private final Consumer<Job> whenDone;
  private final ArrayDeque<Slots.Lease> leases = new ArrayDeque<>(4);
  private int next;
  private double startedSeconds = Double.NaN;
  private boolean failed;
  private boolean threadless;
  private int awaitedBranches;
  private int detachedBranches;
  private Runnable whenBranchesEnd = () -> {};

  Job(Program program, Consumer<Job> whenDone) {
    this.program = program;
    this.whenDone = whenDone;
    replica = program.replica;
    SplittableRandom shared = replica.agenda.random;
    random = replica.service.commonRandomNumbers ? shared.split() : shared;
  }

  @Override
  public void run() {
    while (true) {
      if (replica.paused && !insideHiddenPool()) {
        replica.frozen.add(this);
        return;
      }
      if (failed || replica.stopped || next == program.instructions.size()) {
        finish();
        return;
      }
      if (!program.instructions.get(next++).apply(this)) {
        return;
      }
    }
  }

  boolean succeeded() {
    return !failed && !replica.stopped;
  }

  void take(Slots.Lease lease) {
    leases.push(lease);
  }

  double slotSpeed() {
    return leases.isEmpty() ? 1 : leases.element().speed();
  }

  boolean startTimer() {
    startedSeconds = replica.agenda.now();
    if (isInLongTaskTimer()) {
      replica.active.add(this);
    }
    return true;
  }

  double ageSeconds() {
    return replica.agenda.now() - startedSeconds;
  }

  boolean release() {
    Slots.Lease lease = leases.pop();
    lease.slots().release(lease);
    return true;
  }

  boolean releaseThread() {
    threadless = true;
    replica.threadlessRequests++;
    return release();
  }

  boolean await(List<Program> branches) {
    awaitedBranches = branches.size();
    Consumer<Job> join =
        branch -> {
          failed |= branch.failed;
          if (--awaitedBranches == 0) {
            replica.agenda.after(0, this);
          }
        };
    branches.forEach(branch -> new Job(branch, join).run());
    return false;
  }

  boolean detach(List<Program> branches) {
    detachedBranches += branches.size();
    Consumer<Job> end =
        branch -> {
          if (--detachedBranches == 0) {
            whenBranchesEnd.run();
          }
        };
    branches.forEach(branch -> new Job(branch, end).run());
    return true;
  }

  /** Runs the action once all that this job started has ended. */
  void afterBranches(Runnable action) {
    if (detachedBranches == 0) {
      action.run();
    } else {
      whenBranchesEnd = action;
    }
  }

  boolean skip(int instructions) {
    next += instructions;
    return true;
  }

  boolean failSoon() {
    failed = true;
    replica.agenda.after(0, this);
    return false;
  }

  private boolean isInLongTaskTimer() {
    return replica.service.allGauges && program.work.uri() != null;
  }

  private boolean insideHiddenPool() {
    return !leases.isEmpty() && leases.element().slots().pool.kind() == Pool.Kind.HIDDEN;
  }

  private void finish() {
    replica.threadlessRequests -= threadless ? 1 : 0;
    while (!leases.isEmpty()) {
      release();
    }
    if (!Double.isNaN(startedSeconds)) {
      (failed ? program.failures : program.successes).add(ageSeconds());
      if (isInLongTaskTimer()) {
        replica.active.remove(this);
      }
    }
    whenDone.accept(this);
  }
}
