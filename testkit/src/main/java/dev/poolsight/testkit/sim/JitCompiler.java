package dev.poolsight.testkit.sim;

/**
 * One replica's compiler thread, as a {@link ColdStart} describes it. It draws no random numbers.
 */
final class JitCompiler {
  private static final int METHODS = 500;

  private final ColdStart start;
  private final Agenda agenda;
  private final Processor processor;
  private long requests;
  private int compiled;
  private boolean running;

  /** Waits for a core count too, as they do in the JVM's own figure. */
  double elapsedSeconds;

  JitCompiler(ColdStart start, Agenda agenda, Processor processor) {
    this.start = start;
    this.agenda = agenda;
    this.processor = processor;
  }

  double costRatio() {
    double left = 1 - compiled / (double) METHODS;
    return 1 + (start.costRatio() - 1) * left * left;
  }

  void countRequest() {
    requests++;
    compileNext();
  }

  private void compileNext() {
    if (running
        || start.compileSeconds() == 0
        || compiled + 1 > -METHODS * Math.expm1(-requests / start.requests())) {
      return;
    }
    running = true;
    double from = agenda.now();
    processor.compute(
        start.compileSeconds() / METHODS,
        () -> {
          elapsedSeconds += agenda.now() - from;
          compiled++;
          running = false;
          compileNext();
        });
  }
}
