package dev.poolsight.demo;

import dev.poolsight.demo.load.Tally;
import dev.poolsight.demo.loop.ClosedLoop;
import dev.poolsight.demo.loop.ClosedLoop.Change;
import dev.poolsight.demo.loop.Rig;
import dev.poolsight.demo.loop.Scenario;
import dev.poolsight.demo.service.ServiceProcess;
import java.io.IOException;
import java.util.List;

/** Overloads a badly sized service, and watches it follow the agent's advice. */
final class TuningStory implements Story {
  private static final Scenario SCENARIO = Scenario.connectionBound();

  private static final int RAMP_SECONDS = 30;

  /** Long enough for the hold to end and further advice to arrive, if any is coming. */
  private static final int SETTLED_SECONDS = 2 * ClosedLoop.HOLD_SECONDS;

  private final Narrator narrator;
  private volatile boolean concluded;

  TuningStory(Narrator narrator) {
    this.narrator = narrator;
  }

  @Override
  public boolean concluded() {
    return concluded;
  }

  @Override
  public ServiceProcess start(Rig rig) throws IOException {
    return rig.startService(SCENARIO.spec(), true);
  }

  @Override
  public void tell(Rig rig, ServiceProcess service) throws IOException, InterruptedException {
    narrator.say(
        "The service starts with %s. Load rises for %s s, then jumps to %s/s."
            .formatted(
                SCENARIO.spec().sizes(), RAMP_SECONDS, Math.round(SCENARIO.offeredPerSecond())),
        "Its resizer follows the advice topic, within sizes of %s to %s."
            .formatted(Rig.MIN_SIZE, Rig.MAX_SIZE),
        "To save time, damping.hold_seconds is %s here; by default the agent waits minutes."
            .formatted(ClosedLoop.HOLD_SECONDS));
    try (ClosedLoop loop = new ClosedLoop(SCENARIO, service, RAMP_SECONDS)) {
      int told = 0;
      for (int second = 0; ; ) {
        int seconds = concluded ? LATER_ROW_SECONDS : ROW_SECONDS;
        Tally tally = loop.run(seconds);
        second += seconds;
        narrator.row(tally, rig.report(SCENARIO.name()));
        List<Change> changes = loop.changes();
        for (; told < changes.size(); told++) {
          narrator.say(
              "Change %s: the service resized %s."
                  .formatted(told + 1, changes.get(told).describe()));
        }
        if (!concluded && told > 0 && second - changes.get(told - 1).second() >= SETTLED_SECONDS) {
          conclude(loop, tally);
        }
      }
    }
  }

  private void conclude(ClosedLoop loop, Tally tally) {
    int changes = loop.changes().size();
    narrator.say(
        "Settled after %s %s, at %s."
            .formatted(changes, changes == 1 ? "change" : "changes", loop.sizes()),
        "It completes %s of the %s/s offered (%s%%). No size can complete more than is offered."
            .formatted(
                Math.round(tally.completedPerSecond()),
                Math.round(tally.offeredPerSecond()),
                Math.round(100 * tally.completedShare())),
        "./poolsight benchmark closed-loop compares this with a sweep of sizes.");
    concluded = true;
  }
}
