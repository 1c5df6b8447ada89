package dev.poolsight.demo;

import static dev.poolsight.demo.service.ServiceSpec.CONNECTIONS;

import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.report.ServiceReport.Estimate;
import dev.poolsight.demo.load.LoadGenerator;
import dev.poolsight.demo.load.Tally;
import dev.poolsight.demo.loop.Rig;
import dev.poolsight.demo.service.ServiceProcess;
import dev.poolsight.demo.service.ServiceSpec;
import dev.poolsight.demo.service.Step;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;

/** Takes a prediction under light load, then finds the truth by overloading the service. */
final class PredictionStory implements Story {
  static final ServiceSpec SERVICE =
      ServiceSpec.of("orders", 200, 5, Step.sleep(20), Step.query(CONNECTIONS, 30));

  /** A load that varies shows the agent whether hold times rise with it. */
  static final List<Double> LIGHT_PER_SECOND = List.of(40.0, 70.0, 55.0, 80.0);

  private static final int MAX_OPEN_REQUESTS = 300;
  private static final double RAMP_FACTOR = 1.25;
  private static final int MEASURED_ROWS = 3;

  private final Narrator narrator;
  private volatile boolean concluded;

  /** The agent's first estimate, and the heaviest load that it had seen by then. */
  record Prediction(Estimate saturation, double seenPerSecond) {}

  PredictionStory(Narrator narrator) {
    this.narrator = narrator;
  }

  @Override
  public boolean concluded() {
    return concluded;
  }

  @Override
  public void tell(Rig rig, ServiceProcess service) throws IOException, InterruptedException {
    try (LoadGenerator load = new LoadGenerator(service.port(), MAX_OPEN_REQUESTS, 1)) {
      narrator.say("Light load first. The agent sees only the service's ordinary metrics.");
      Prediction prediction = awaitPrediction(rig, service, load);
      narrator.say("Now the load rises until the service cannot keep up.");
      Tally overloaded = overload(rig, service, load, prediction.seenPerSecond());
      narrator.say(comparison(prediction, overloaded));
      concluded = true;
      narrator.say("Back to light load. Try other pool sizes at " + rig.agentUrl() + "/");
      for (int row = 0; ; row++) {
        load.setRate(LIGHT_PER_SECOND.get(row % LIGHT_PER_SECOND.size()));
        row(rig, service, load, LATER_ROW_SECONDS);
      }
    }
  }

  private Prediction awaitPrediction(Rig rig, ServiceProcess service, LoadGenerator load)
      throws IOException, InterruptedException {
    double seenPerSecond = 0;
    for (int row = 0; ; row++) {
      load.setRate(LIGHT_PER_SECOND.get(row % LIGHT_PER_SECOND.size()));
      seenPerSecond =
          Math.max(seenPerSecond, row(rig, service, load, ROW_SECONDS).offeredPerSecond());
      ServiceReport report = rig.report(SERVICE.name());
      Estimate estimate = report == null ? null : report.saturationThroughputPerSecond();
      if (report != null && estimate != null) {
        narrator.say(
            "First prediction: orders saturates at " + Narrator.describe(estimate) + ".",
            "The agent says: " + report.verdict());
        return new Prediction(estimate, seenPerSecond);
      }
    }
  }

  /** The ramp takes no hint from the prediction that it is about to test. */
  private Tally overload(Rig rig, ServiceProcess service, LoadGenerator load, double fromPerSecond)
      throws IOException, InterruptedException {
    double rate = fromPerSecond;
    do {
      rate *= RAMP_FACTOR;
      load.setRate(rate);
    } while (row(rig, service, load, ROW_SECONDS).shed() == 0);
    Tally before = load.tally();
    for (int row = 0; row < MEASURED_ROWS; row++) {
      row(rig, service, load, ROW_SECONDS);
    }
    return load.tally().since(before);
  }

  private Tally row(Rig rig, ServiceProcess service, LoadGenerator load, int seconds)
      throws IOException, InterruptedException {
    Tally tally = load.measure(Duration.ofSeconds(seconds));
    service.requireAlive();
    narrator.row(tally, rig.report(SERVICE.name()));
    return tally;
  }

  static String[] comparison(Prediction prediction, Tally overloaded) {
    Estimate predicted = prediction.saturation();
    double measured = overloaded.completedPerSecond();
    boolean inside = predicted.low() <= measured && measured <= predicted.high();
    return new String[] {
      "Predicted: %s, from loads up to %s/s"
          .formatted(Narrator.describe(predicted), Math.round(prediction.seenPerSecond())),
      "Measured:  %s/s, over %s s with %s/s offered"
          .formatted(
              Math.round(measured),
              Math.round(overloaded.seconds()),
              Math.round(overloaded.offeredPerSecond())),
      String.format(
          Locale.ROOT,
          "The prediction was off by %+.1f%%, and the measurement lies %s its 90%% interval.",
          100 * (predicted.estimate() / measured - 1),
          inside ? "inside" : "outside")
    };
  }
}
