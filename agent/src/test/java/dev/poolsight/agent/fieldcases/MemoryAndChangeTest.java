package dev.poolsight.agent.fieldcases;

import static dev.poolsight.agent.fieldcases.Watched.DB;
import static dev.poolsight.agent.fieldcases.Watched.codes;
import static dev.poolsight.agent.fieldcases.Watched.saturation;
import static dev.poolsight.agent.fieldcases.Watched.takes;
import static dev.poolsight.agent.fieldcases.Watched.web;
import static dev.poolsight.testkit.sim.Step.hold;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.report.State;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.Step;
import dev.poolsight.testkit.sim.Times;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What is kept from the past, and what is let go. */
class MemoryAndChangeTest {
  /** Its capacity is 200 a second. */
  private static final Service ORDERS = web(200, 5, takes(20), hold(DB, takes(25)));

  @Test
  void yesterdaysPeakInformsAQuietNight() {
    Service service =
        web(100, 20, hold(DB, takes(10), hold("lock", takes(10)))).with(Pool.hidden("lock", 1));
    Watched watched = new Watched(service).scrapedEvery(60);
    watched.after(3600, Load.cycle(10, 85, 3600));
    ServiceReport night = watched.after(10 * 3600, Load.constant(4));

    assertThat(night.limit().kind()).isEqualTo("downstream");
    assertThat(saturation(night).estimate()).isCloseTo(100, withinPercentage(10));
    assertThat(night.load().peakPerSecond()).isGreaterThan(65);
    assertThat(codes(night)).doesNotContain("low_load");
  }

  @Test
  void oneOutlierIsIgnored() {
    Watched watched = new Watched(ORDERS);
    watched.after(600, Load.cycle(60, 130, 300));
    // One query that hung for five minutes returns.
    watched.editing(
        text ->
            Pattern.compile(
                    "(?m)^((?:hikaricp_connections_usage|http_server_requests|tomcat_global_request)"
                        + "_seconds_sum\\S*) (\\S+)")
                .matcher(text)
                .replaceAll(sum -> "$1 " + (Double.parseDouble(sum.group(2)) + 300)));

    for (int seconds : new int[] {5, 60, 600}) {
      ServiceReport report = watched.after(seconds, Load.constant(100));

      assertThat(saturation(report).estimate()).isCloseTo(200, withinPercentage(4));
      assertThat(report.state()).isEqualTo(State.OK);
      assertThat(codes(report)).doesNotContain("capacity_changed", "downstream_limit");
    }
  }

  @Test
  void aDeployIsRefittedWithinThreeMinutes() {
    Watched watched = new Watched(ORDERS.withReplicas(2)).scrapedEvery(15);
    watched.after(3600, Load.cycle(80, 260, 1200));
    watched.simulation.deploy(ORDERS.withReplicas(2).slowedBy(1.6));

    assertChanged(watched.after(180, Load.constant(150)), 400, 1 / 1.6);
  }

  @ParameterizedTest
  @ValueSource(ints = {600, 645, 690})
  void aRollingDeployOfThreeMinutesIsSeenWheneverItStarts(int startSeconds) {
    double[] querySeconds = {0.025};
    Step query = Step.sleep(random -> Times.exponential(querySeconds[0]).sampleSeconds(random));
    Watched watched =
        new Watched(web(200, 5, takes(20), hold(DB, query)).withReplicas(2)).scrapedEvery(15);
    watched.after(startSeconds, Load.constant(200));
    // Too small a step to count as a shift, unless it comes with a deploy.
    querySeconds[0] = 0.028;
    watched.simulation.restart(0, 1);
    watched.after(165, Load.constant(200));
    watched.simulation.restart(1, 1);

    assertChanged(watched.after(120, Load.constant(200)), 400, 0.025 / 0.028);
  }

  @Test
  void aShiftWithNoRestartIsRefittedWithinThreeMinutes() {
    double[] querySeconds = {0.025};
    Step query = Step.sleep(random -> Times.exponential(querySeconds[0]).sampleSeconds(random));
    Watched watched = new Watched(web(200, 5, takes(20), hold(DB, query))).scrapedEvery(15);
    watched.after(3600, Load.cycle(40, 130, 1200));
    querySeconds[0] = 0.04;

    assertChanged(watched.after(180, Load.constant(75)), 200, 1 / 1.6);
  }

  @Test
  void aDeployThatRemovesALockIsNotHauntedByIt() {
    Service locked =
        web(200, 10, hold(DB, takes(10), hold("lock", takes(10)))).with(Pool.hidden("lock", 1));
    Watched watched = new Watched(locked).scrapedEvery(15);
    watched.after(1800, Load.cycle(20, 85, 900));
    watched.simulation.deploy(web(200, 10, hold(DB, takes(20))));
    ServiceReport report = watched.after(180, Load.constant(80));

    assertThat(report.limit().kind()).isEqualTo("hikari");
    assertThat(saturation(report).estimate()).isCloseTo(500, withinPercentage(10));
  }

  @Test
  void aRestartThatChangesNothingIsNotReportedAsAChange() {
    Watched watched = new Watched(ORDERS).scrapedEvery(15);
    watched.after(1800, Load.cycle(40, 130, 900));
    watched.simulation.restart(0, 20);
    ServiceReport report = watched.after(240, Load.constant(100));

    assertThat(saturation(report).estimate()).isCloseTo(200, withinPercentage(5));
    assertThat(codes(report)).doesNotContain("capacity_changed");
  }

  private static void assertChanged(ServiceReport report, double before, double ratio) {
    assertThat(saturation(report).estimate()).isCloseTo(before * ratio, withinPercentage(6));
    assertThat(report.trust().capacityChangeRatio()).isCloseTo(ratio, withinPercentage(8));
    assertThat(codes(report)).contains("capacity_changed");
  }
}
