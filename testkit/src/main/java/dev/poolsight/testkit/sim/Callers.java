package dev.poolsight.testkit.sim;

/** Counts what becomes of the load, as its senders see it. */
final class Callers {
  private final Agenda agenda;
  private long sent;
  private long succeeded;
  private long failed;
  private double waitedSeconds;
  private double settledAt;

  Callers(Agenda agenda) {
    this.agenda = agenda;
  }

  void send() {
    settle();
    sent++;
  }

  void succeed() {
    settle();
    succeeded++;
  }

  void fail(int requests) {
    settle();
    failed += requests;
  }

  long succeeded() {
    return succeeded;
  }

  CallerTotals totals() {
    double sinceSettled = (double) (sent - succeeded - failed) * (agenda.now() - settledAt);
    return new CallerTotals(sent, succeeded, failed, waitedSeconds + sinceSettled);
  }

  private void settle() {
    waitedSeconds += (double) (sent - succeeded - failed) * (agenda.now() - settledAt);
    settledAt = agenda.now();
  }
}
