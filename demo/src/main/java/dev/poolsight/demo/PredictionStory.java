package dev.poolsight.demo;

import static dev.poolsight.demo.service.ServiceSpec.CONNECTIONS;

import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.report.ServiceReport.Estimate;
import dev.poolsight.agent.report.ServiceReport.LayerRef;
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
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Takes a prediction under light load for a service that calls another, then finds the truth by
 * overloading it.
 */
final class PredictionStory implements Story {
  private static final ServiceSpec CALLEE =
      ServiceSpec.of("inventory", 200, 5, Step.query(CONNECTIONS, 25));

  /** Alone it could carry ten times what its two calls allow. */
  private static final ServiceSpec CALLER =
      ServiceSpec.of(
          "orders",
          200,
          10,
          Step.query(CONNECTIONS, 10),
          Step.call(CALLEE.name()),
          Step.call(CALLEE.name()));

  /** A load that varies shows the agent whether hold times rise with it. */
  private static final List<Double> LIGHT_PER_SECOND = List.of(25.0, 42.0, 33.0, 48.0);

  private static final int MAX_OPEN_REQUESTS = 300;
  private static final double RAMP_FACTOR = 1.25;
  private static final int MEASURED_ROWS = 3;

  private final Narrator narrator;
  private volatile boolean concluded;
  private @Nullable ServiceProcess callee;

  /** The agent's first estimate, and the heaviest load that it had seen by then. */
  record Prediction(Estimate saturation, LayerRef limit, double seenPerSecond) {}

  PredictionStory(Narrator narrator) {
    this.narrator = narrator;
  }

  @Override
  public boolean concluded() {
    return concluded;
  }

  @Override
  public ServiceProcess start(Rig rig) throws IOException {
    ServiceProcess caller = rig.startService(CALLER, false);
    callee = rig.startService(CALLEE, false);
    caller.connect(CALLEE.name(), callee);
    return caller;
  }

  @Override
  public void tell(Rig rig, ServiceProcess service) throws IOException, InterruptedException {
    try (LoadGenerator load = new LoadGenerator(service.port(), MAX_OPEN_REQUESTS, 1)) {
      narrator.say(
          "Each request to orders calls inventory twice. Nobody has told the agent so.",
          "Light load first. The agent sees only the services' ordinary metrics.");
      Prediction prediction = awaitPrediction(rig, load);
      narrator.say("Now the load rises until the service cannot keep up.");
      Tally overloaded = overload(rig, load, prediction.seenPerSecond());
      narrator.say(comparison(prediction, overloaded));
      narrator.say(
          "Predicted limit: " + describe(prediction.limit()),
          "Seen under load: " + connections(CALLEE.name(), Objects.requireNonNull(callee).scrape()),
          "                 " + connections(CALLER.name(), service.scrape()));
      concluded = true;
      narrator.say(
          "Back to light load. See the map and try other sizes at "
              + rig.agentUrl()
              + "/?service="
              + CALLER.name());
      for (int row = 0; ; row++) {
        load.setRate(LIGHT_PER_SECOND.get(row % LIGHT_PER_SECOND.size()));
        row(rig, load, LATER_ROW_SECONDS);
      }
    }
  }

  private Prediction awaitPrediction(Rig rig, LoadGenerator load)
      throws IOException, InterruptedException {
    double seenPerSecond = 0;
    for (int row = 0; ; row++) {
      // Asked a row earlier, so that the caller has been assessed with the callee's estimate.
      boolean calleeKnown = estimate(rig.report(CALLEE.name())) != null;
      load.setRate(LIGHT_PER_SECOND.get(row % LIGHT_PER_SECOND.size()));
      seenPerSecond = Math.max(seenPerSecond, row(rig, load, ROW_SECONDS).offeredPerSecond());
      ServiceReport report = rig.report(CALLER.name());
      Estimate estimate = estimate(report);
      if (calleeKnown && report != null && estimate != null && report.limit() != null) {
        narrator.say(
            "First prediction: %s saturates at %s."
                .formatted(CALLER.name(), Narrator.describe(estimate)),
            "The agent says: " + report.verdict());
        return new Prediction(estimate, report.limit(), seenPerSecond);
      }
    }
  }

  private static @Nullable Estimate estimate(@Nullable ServiceReport report) {
    return report == null ? null : report.saturationThroughputPerSecond();
  }

  /** The ramp takes no hint from the prediction that it is about to test. */
  private Tally overload(Rig rig, LoadGenerator load, double fromPerSecond)
      throws IOException, InterruptedException {
    double rate = fromPerSecond;
    do {
      rate *= RAMP_FACTOR;
      load.setRate(rate);
    } while (row(rig, load, ROW_SECONDS).shed() == 0);
    Tally before = load.tally();
    for (int row = 0; row < MEASURED_ROWS; row++) {
      row(rig, load, ROW_SECONDS);
    }
    return load.tally().since(before);
  }

  private Tally row(Rig rig, LoadGenerator load, int seconds)
      throws IOException, InterruptedException {
    Tally tally = load.measure(Duration.ofSeconds(seconds));
    rig.requireServicesAlive();
    narrator.row(tally, rig.report(CALLER.name()));
    return tally;
  }

  static String describe(LayerRef limit) {
    return Objects.requireNonNullElse(limit.pool(), limit.kind())
        + " in "
        + Objects.requireNonNullElse(limit.service(), CALLER.name());
  }

  /** From the service's own gauges, so that the agent has no part in confirming its limit. */
  static String connections(String service, String scrape) {
    return "%s has %s of %s connections in use, and %s requests waiting for one"
        .formatted(
            service, gauge("active", scrape), gauge("max", scrape), gauge("pending", scrape));
  }

  private static String gauge(String name, String scrape) {
    Matcher sample =
        Pattern.compile("(?m)^hikaricp_connections_" + name + "\\{.*} (\\d+)").matcher(scrape);
    return sample.find() ? sample.group(1) : "?";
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
