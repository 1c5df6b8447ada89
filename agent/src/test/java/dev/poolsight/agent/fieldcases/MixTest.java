package dev.poolsight.agent.fieldcases;

import static dev.poolsight.agent.fieldcases.Watched.DB;
import static dev.poolsight.agent.fieldcases.Watched.codes;
import static dev.poolsight.agent.fieldcases.Watched.finding;
import static dev.poolsight.agent.fieldcases.Watched.saturation;
import static dev.poolsight.agent.fieldcases.Watched.takes;
import static dev.poolsight.agent.fieldcases.Watched.web;
import static dev.poolsight.testkit.sim.Step.hold;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.agent.assess.Endpoints;
import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.report.MixReport;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.report.State;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.Step;
import dev.poolsight.testkit.sim.Times;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.junit.jupiter.api.Test;

/** Services whose endpoints cost unlike amounts. The truths follow from the utilisation law. */
class MixTest {
  /** Four connections carry 4 / (0.005 + 0.095 x the share of /checkout) requests a second. */
  private static Service shop(Load browsing, Load buying) {
    return Service.named("app")
        .with(Pool.tomcat(200))
        .with(Pool.hikari(DB, 4))
        .endpoint("/browse", 1, takes(20), hold(DB, takes(5)))
        .endpoint("/checkout", 1, takes(100), hold(DB, takes(100)))
        .withPopularity("/browse", browsing)
        .withPopularity("/checkout", buying);
  }

  /** With two endpoints of equal weight, this makes each one's popularity its rate. */
  private static final Load AS_POPULAR = Load.constant(2);

  private static WhatIf mix(String shares) {
    return new WhatIf(Map.of(), null, null, Endpoints.parse(List.of(shares)));
  }

  private static MixReport mixOf(ServiceReport report) {
    return Objects.requireNonNull(report.mix());
  }

  @Test
  void aCostlierMixIsNoChangeInTheServiceAndLeavesNoMark() {
    double[] rates = {200, 2};
    Watched watched = new Watched(shop(at -> rates[0], at -> rates[1])).scrapedEvery(15);
    assertThat(saturation(watched.after(600, AS_POPULAR)).estimate())
        .isCloseTo(673, withinPercentage(8));

    rates[0] = 5;
    rates[1] = 20;
    for (int i = 0; i < 14; i++) {
      ServiceReport report = watched.after(30, AS_POPULAR);
      assertThat(report.state()).as(report.verdict()).isEqualTo(State.OK);
      // The earlier 202 cheap requests a second are no peak of costly ones.
      assertThat(codes(report))
          .doesNotContain(
              "slowdown", "capacity_change", "downstream_limit", "grow_pool", "warming_up");
      if (i > 0) {
        assertThat(saturation(report).estimate()).isCloseTo(49.4, withinPercentage(8));
      }
    }

    rates[0] = 200;
    rates[1] = 2;
    ServiceReport again = watched.after(90, AS_POPULAR);
    assertThat(saturation(again).estimate()).isCloseTo(673, withinPercentage(8));
    assertThat(codes(again)).doesNotContain("slowdown", "capacity_change", "downstream_limit");
  }

  @Test
  void aSlowdownIsStillFoundWhenTheMixMovesWithIt() {
    double[] rates = {60, 3};
    Watched watched = new Watched(shop(at -> rates[0], at -> rates[1]));
    watched.after(400, AS_POPULAR);
    rates[0] = 18;
    rates[1] = 6;
    watched.simulation.slow(DB, 3);
    ServiceReport report = watched.after(120, AS_POPULAR);

    assertThat(finding(report, "slowdown").pool()).isEqualTo(DB);
    assertThat(saturation(report).estimate()).isCloseTo(4 / 0.02875 / 3, withinPercentage(12));
    assertThat(saturation(watched.whatIf(mix("/checkout=0.6"))).estimate())
        .isCloseTo(4 / 0.062 / 3, withinPercentage(12));
  }

  @Test
  void itSaysWhoUsesTheLimitAndWhatAnotherMixWouldCarry() {
    Watched watched = new Watched(shop(Load.constant(64), Load.steps(70, 4, 24, 16)));
    MixReport mix = mixOf(watched.after(280, AS_POPULAR));

    assertThat(mix.summary())
        .matches("/checkout is (19|20|21)% of requests and 8[2-5]% of connection time\\.");
    assertThat(mix.endpoints().get(0).pools().get(1).holdSeconds())
        .isCloseTo(0.1, withinPercentage(6));
    ServiceReport asked = watched.whatIf(mix("/checkout=0.5"));
    assertThat(saturation(asked).estimate()).isCloseTo(76.2, withinPercentage(5));
    assertThat(asked.verdict()).contains("would be");
    assertThat(watched.whatIfElsewhere(mix("/checkout=0.5"))).isEqualTo(asked);
    assertThat(mixOf(asked).endpoints().get(1).requestRatio()).isEqualTo(0.5);
  }

  @Test
  void aMixThatNeverVariedIsSaidToLeaveCostsInDoubt() {
    // Their times are alike, so those do not tell which of them uses the pool either.
    Service alike =
        Service.named("app")
            .with(Pool.tomcat(200))
            .with(Pool.hikari(DB, 4))
            .endpoint("/a", 1, takes(90), hold(DB, takes(10)))
            .endpoint("/b", 1, takes(30), hold(DB, takes(70)));
    Watched watched = new Watched(alike).scrapedEvery(60);
    ServiceReport report = watched.after(300, Load.constant(60));
    ServiceReport asked = watched.whatIf(mix("/b=0.95"));

    assertThat(mixOf(report).costsSeparated()).isFalse();
    assertThat(mixOf(report).summary()).contains("has not varied enough");
    assertThat(codes(report)).doesNotContain("mix_uncertain");
    assertThat(codes(asked)).contains("mix_uncertain");
    assertThat(4 / 0.067).isBetween(saturation(asked).low(), saturation(asked).high());
    assertThat(saturation(asked).high() / saturation(asked).low())
        .isGreaterThan(1.3 * saturation(report).high() / saturation(report).low());
  }

  @Test
  void anEndpointThatHasStoppedKeepsItsPoolInTheModel() {
    Service service =
        web(200, 10, takes(10), hold(DB, takes(20)))
            .with(Pool.hikari("reports", 2))
            .endpoint("/report", 1, hold("reports", takes(200)))
            .withPopularity("/work", Load.constant(100))
            .withPopularity("/report", Load.steps(180, 5, 0));
    Watched watched = new Watched(service);
    assertThat(saturation(watched.after(280, AS_POPULAR)).estimate())
        .isCloseTo(500, withinPercentage(6));

    ServiceReport asked = watched.whatIf(mix("/report=0.1"));
    assertThat(Objects.requireNonNull(asked.limit()).pool())
        .as(asked.verdict())
        .isEqualTo("reports");
    assertThat(saturation(asked).estimate()).isCloseTo(100, withinPercentage(10));
  }

  @Test
  void cheaperRequestsSoonAfterAStartAreNoWarmUp() {
    Service service =
        Service.named("app")
            .withCores(1)
            .with(Pool.tomcat(200))
            .endpoint("/light", 1, Step.compute(Times.exponential(0.002)))
            .endpoint("/heavy", 1, Step.compute(Times.exponential(0.02)))
            .withPopularity("/light", Load.steps(120, 20, 150))
            .withPopularity("/heavy", Load.steps(120, 20, 7));
    ServiceReport report = new Watched(service).after(185, AS_POPULAR);

    assertThat(codes(report)).doesNotContain("warming_up");
    assertThat(saturation(report).estimate()).isCloseTo(353, withinPercentage(8));
    assertThat(mixOf(report).summary()).endsWith("of processor time.");
  }
}
