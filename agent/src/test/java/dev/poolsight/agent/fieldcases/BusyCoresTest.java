package dev.poolsight.agent.fieldcases;

import static dev.poolsight.agent.fieldcases.Watched.DB;
import static dev.poolsight.agent.fieldcases.Watched.codes;
import static dev.poolsight.agent.fieldcases.Watched.saturation;
import static dev.poolsight.agent.fieldcases.Watched.stepsUpTo;
import static dev.poolsight.agent.fieldcases.Watched.takes;
import static dev.poolsight.agent.fieldcases.Watched.web;
import static dev.poolsight.testkit.sim.Step.hold;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Saturation;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.Step;
import dev.poolsight.testkit.sim.Times;
import org.junit.jupiter.api.Test;

/** Times that the cores stretch, which must be told from a pool's own and from a hidden queue. */
class BusyCoresTest {
  private static Step computes(double meanMillis) {
    return Step.compute(Times.exponential(meanMillis / 1000));
  }

  @Test
  void workDoneWhileAConnectionIsHeldLengthensTheHoldAsTheCoreFills() {
    Service service = web(200, 4, computes(1), hold(DB, takes(18), computes(4))).withCores(1);
    ServiceReport report = new Watched(service).after(300, stepsUpTo(60));

    // The plain rule, 4 connections over the 23 ms that they are held, gives 174.
    assertThat(saturation(report).estimate())
        .isCloseTo(Saturation.perSecond(service, 1, 20_000), withinPercentage(6));
  }

  @Test
  void aNeighbourThatGrowsWithTheLoadIsNoHiddenLimit() {
    Service service = web(200, 30, computes(2), hold(DB, takes(12), computes(2))).withCores(1);
    Watched watched = new Watched(service);
    ServiceReport report = null;
    for (int step = 0; step < 6; step++) {
      watched.simulation.takeCores(0.018 * step * step);
      report = watched.after(45, Load.constant(40 + 12 * step));
    }

    assertThat(codes(report)).doesNotContain("downstream_limit");
    assertThat(report.limit().kind()).isEqualTo("cpu");
  }

  @Test
  void fullCoresAreTheLimitThoughTheyFillAPoolToo() {
    Service service = web(200, 5, hold(DB, takes(5), computes(10))).withCores(1);
    ServiceReport report = new Watched(service).after(120, Load.constant(130));

    assertThat(report.limit().kind()).isEqualTo("cpu");
    assertThat(codes(report)).doesNotContain("grow_pool");
  }
}
