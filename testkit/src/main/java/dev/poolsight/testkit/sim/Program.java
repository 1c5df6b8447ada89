package dev.poolsight.testkit.sim;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One kind of work at one replica, flattened so that a job's place in it is an index. */
final class Program {
  /** Acts on a job, and says whether it goes straight on; if not, something will wake it. */
  @FunctionalInterface
  interface Instruction {
    boolean apply(Job job);
  }

  final Replica replica;
  final Service.Work work;
  final List<Instruction> instructions = new ArrayList<>();
  final Timer successes;
  final Timer failures;

  Program(Replica replica, Service.Work work) {
    this.replica = replica;
    this.work = work;
    successes = new Timer(replica.service.histograms);
    failures = new Timer(replica.service.histograms);
    Slots threads = work.uri() == null ? null : replica.slots(Pool.TOMCAT);
    if (threads != null) {
      instructions.add(threads::acquire);
    }
    // Request timers start in a servlet filter, after the wait for a thread.
    instructions.add(Job::startTimer);
    work.steps().forEach(step -> add(step, null));
  }

  private void add(Step step, @Nullable Slots hidden) {
    Agenda agenda = replica.agenda;
    if (step instanceof Step.Sleep sleep) {
      instructions.add(
          job -> {
            double stretch =
                hidden == null
                    ? 1 / replica.speed
                    : 1 + hidden.pool.contention() * hidden.waiting();
            double seconds = sleep.times().sampleSeconds(agenda.random);
            agenda.after(seconds * stretch / job.slotSpeed(), job);
            return false;
          });
    } else if (step instanceof Step.Compute compute) {
      instructions.add(
          job -> {
            double seconds = compute.times().sampleSeconds(agenda.random);
            replica.processor.compute(seconds / replica.speed, job);
            return false;
          });
    } else if (step instanceof Step.Hold hold) {
      Slots slots = replica.slots(hold.pool());
      instructions.add(slots::acquire);
      hold.inside().forEach(s -> add(s, slots.pool.kind() == Pool.Kind.HIDDEN ? slots : hidden));
      instructions.add(Job::release);
    } else if (step instanceof Step.Visits visits) {
      addVisits(visits, hidden);
    } else if (step instanceof Step.Fail fail) {
      instructions.add(job -> agenda.random.nextDouble() >= fail.probability() || job.failSoon());
    }
  }

  private void addVisits(Step.Visits visits, @Nullable Slots hidden) {
    int certain = (int) visits.mean();
    for (int i = 0; i < certain; i++) {
      add(visits.step(), hidden);
    }
    double chance = visits.mean() - certain;
    if (chance > 0) {
      int start = instructions.size();
      add(visits.step(), hidden);
      int length = instructions.size() - start;
      instructions.add(
          start, job -> job.skip(replica.agenda.random.nextDouble() < chance ? 0 : length));
    }
  }
}
