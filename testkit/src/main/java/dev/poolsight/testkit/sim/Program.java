package dev.poolsight.testkit.sim;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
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
    work.steps().forEach(step -> add(step, threads, null));
  }

  /** Adds a step that is done inside these pools: the innermost, and the innermost hidden one. */
  private void add(Step step, @Nullable Slots held, @Nullable Slots hidden) {
    Agenda agenda = replica.agenda;
    if (step instanceof Step.Sleep sleep) {
      instructions.add(
          job -> {
            double stretch =
                hidden == null
                    ? 1 / replica.speed
                    : 1 + hidden.pool.contention() * hidden.waiting();
            double seconds =
                sleep.times().sampleSeconds(job.random) * (held == null ? 1 : held.slowdown);
            agenda.after(seconds * stretch / job.slotSpeed(), job);
            return false;
          });
    } else if (step instanceof Step.Compute compute) {
      instructions.add(
          job -> {
            double seconds = compute.times().sampleSeconds(job.random);
            replica.processor.compute(seconds * replica.compiler.costRatio() / replica.speed, job);
            return false;
          });
    } else if (step instanceof Step.Hold hold) {
      Slots slots = replica.slots(hold.pool());
      instructions.add(slots::acquire);
      hold.inside()
          .forEach(s -> add(s, slots, slots.pool.kind() == Pool.Kind.HIDDEN ? slots : hidden));
      instructions.add(Job::release);
    } else if (step instanceof Step.Visits visits) {
      addVisits(visits, held, hidden);
    } else if (step instanceof Step.Remote remote) {
      instructions.add(replica.client(remote.call())::send);
    } else if (step instanceof Step.Fork fork) {
      List<Program> branches =
          fork.branches().stream()
              .map(branch -> new Program(replica, new Service.Work(null, 0, List.of(branch))))
              .toList();
      instructions.add(job -> fork.awaited() ? job.await(branches) : job.detach(branches));
    } else if (step instanceof Step.ReleaseThread) {
      instructions.add(Job::releaseThread);
    } else if (step instanceof Step.Fail fail) {
      instructions.add(job -> job.random.nextDouble() >= fail.probability() || job.failSoon());
    } else if (step instanceof Step.When when) {
      addIf(job -> replica.switchesOn.contains(when.switchName()), when.steps(), held, hidden);
    }
  }

  private void addVisits(Step.Visits visits, @Nullable Slots held, @Nullable Slots hidden) {
    int certain = (int) visits.mean();
    for (int i = 0; i < certain; i++) {
      add(visits.step(), held, hidden);
    }
    double chance = visits.mean() - certain;
    if (chance > 0) {
      addIf(job -> job.random.nextDouble() < chance, List.of(visits.step()), held, hidden);
    }
  }

  private void addIf(
      Predicate<Job> wanted, List<Step> steps, @Nullable Slots held, @Nullable Slots hidden) {
    int start = instructions.size();
    steps.forEach(step -> add(step, held, hidden));
    int length = instructions.size() - start;
    instructions.add(start, job -> job.skip(wanted.test(job) ? 0 : length));
  }
}
