package dev.poolsight.agent.stream;

import static dev.poolsight.agent.graph.SimulatedFleet.caller;
import static dev.poolsight.agent.graph.SimulatedFleet.store;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.agent.fleet.ResultRecord;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.result.ServiceResult;
import dev.poolsight.testkit.sim.GraphSimulation;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Scrape;
import dev.poolsight.testkit.sim.ServiceGraph;
import java.util.List;
import org.junit.jupiter.api.Test;

/** One agent owns the caller and another the callee, and they share only the results topic. */
class CalleeElsewhereTest {
  private final GraphSimulation simulation =
      new GraphSimulation(ServiceGraph.of(caller("web", 20, "stock"), store("stock", 2)), 1);
  private final ShardRig ofWeb = new ShardRig("");
  private final ShardRig ofStock = new ShardRig("");

  @Test
  void theCallerFollowsTheCalleesResultWithNoNewDataOfItsOwn() {
    feed(30, 120);
    assertThat(ofWeb.report("web").limit().service()).isNull();

    share();

    ServiceReport web = ofWeb.report("web");
    assertThat(web.limit().service()).isEqualTo("stock");
    assertThat(web.saturationThroughputPerSecond().estimate())
        .isCloseTo(
            ofStock.report("stock").saturationThroughputPerSecond().estimate(),
            withinPercentage(1));
    int sent = ofWeb.sent(AgentTopology.TO_RESULTS).size();
    ofWeb.pass(20);
    assertThat(ofWeb.sent(AgentTopology.TO_RESULTS)).as("it then rests").hasSize(sent);

    ServiceResult stored =
        ResultRecord.fromBytes(ofWeb.sent(AgentTopology.TO_RESULTS).get(sent - 1)).result();
    assertThat(stored.report()).isEqualTo(web);
    assertThat(stored.basis().dependencies())
        .isEqualTo(ofWeb.agent.snapshot().find("web").basis().dependencies());
  }

  @Test
  void growthThatWasAdvisedBeforeTheCalleeWasKnownIsTakenBack() {
    feed(100, 150);
    assertThat(ofWeb.report("web").recommendedReplicas()).isGreaterThan(1);

    share();

    ServiceReport web = ofWeb.report("web");
    assertThat(web.origin().service()).isEqualTo("stock");
    assertThat(web.pools().get(0).recommendedSize()).isEqualTo(20);
    assertThat(web.recommendedReplicas()).isEqualTo(1);
  }

  private void feed(double perSecond, double seconds) {
    for (Scrape scrape : simulation.record(Load.constant(perSecond), seconds, 10)) {
      (scrape.instance().startsWith("web") ? ofWeb : ofStock).live(List.of(scrape));
    }
    ofStock.settle();
  }

  private void share() {
    List<byte[]> results = ofStock.sent(AgentTopology.TO_RESULTS);
    ofWeb.agent.snapshot().read("stock", results.get(results.size() - 1), ofWeb.nowMillis);
    ofWeb.settle();
  }
}
