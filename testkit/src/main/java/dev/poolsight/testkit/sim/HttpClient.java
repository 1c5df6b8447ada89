package dev.poolsight.testkit.sim;

import java.util.LinkedHashSet;
import java.util.Set;

/** One replica's calls to one address, and what its client library has counted of them. */
final class HttpClient {
  final Call call;
  final Timer successes = new Timer(false);
  final Timer serverErrors = new Timer(false);

  /** Attempts that timed out or found no socket. */
  final Timer unanswered = new Timer(false);

  private final Set<Attempt> active = new LinkedHashSet<>();
  private final Agenda agenda;
  private final Peers peers;
  private boolean timeoutDue;

  HttpClient(Call call, Agenda agenda, Peers peers) {
    this.call = call;
    this.agenda = agenda;
    this.peers = peers;
  }

  /** Makes the call, and wakes the job when it is over. */
  boolean send(Job job) {
    new Attempt(job, 1).start();
    return false;
  }

  boolean wasUsed() {
    return successes.count + serverErrors.count + unanswered.count + active.size() > 0;
  }

  /** The attempts in flight and their ages, as a long-task timer gives them. */
  Timer inFlight() {
    Timer ages = new Timer(false);
    active.forEach(attempt -> ages.add(agenda.now() - attempt.startedSeconds));
    return ages;
  }

  /** Every attempt is equally patient, so only the oldest needs an alarm. */
  private void watchForTimeout() {
    if (timeoutDue
        || active.isEmpty()
        || peers.patient()
        || Double.isInfinite(call.timeoutSeconds())) {
      return;
    }
    timeoutDue = true;
    Attempt oldest = active.iterator().next();
    agenda.at(
        oldest.deadlineSeconds(),
        () -> {
          timeoutDue = false;
          oldest.end(unanswered);
          watchForTimeout();
        });
  }

  private final class Attempt {
    private final Job job;
    private final int number;
    private final double startedSeconds = agenda.now();

    Attempt(Job job, int number) {
      this.job = job;
      this.number = number;
    }

    void start() {
      active.add(this);
      Simulation callee = peers.named(call.service());
      if (!callee.send(call.uri(), answer -> end(answer.succeeded() ? successes : serverErrors))) {
        end(unanswered);
      }
      watchForTimeout();
    }

    double deadlineSeconds() {
      return startedSeconds + call.timeoutSeconds();
    }

    private void end(Timer outcome) {
      // The answer and the time-out both come, and only the first counts.
      if (!active.remove(this)) {
        return;
      }
      outcome.add(agenda.now() - startedSeconds);
      if (outcome == successes) {
        agenda.after(0, job);
      } else if (number < call.attempts()) {
        new Attempt(job, number + 1).start();
      } else {
        job.failSoon();
      }
    }
  }
}
