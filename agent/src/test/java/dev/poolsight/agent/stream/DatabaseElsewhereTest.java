package dev.poolsight.agent.stream;

import static dev.poolsight.testkit.sim.DatabaseScrapes.client;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.decode.Decoders;
import dev.poolsight.agent.fleet.ResultRecord;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.result.ServiceResult;
import dev.poolsight.agent.store.DatabaseV1;
import dev.poolsight.agent.track.Analysis;
import dev.poolsight.analyzer.internal.database.Database;
import dev.poolsight.testkit.sim.DatabaseScrapes;
import dev.poolsight.testkit.sim.Scrape;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.junit.jupiter.api.Test;

/** One agent owns a database and another its client, and they share only Kafka's topics. */
class DatabaseElsewhereTest {
  private static final String KEY = "database://db-1:9187";

  private final ShardRig ofClient = new ShardRig("kafka: {stale_after_seconds: 40}");
  private final ShardRig ofDatabase = new ShardRig("");

  @Test
  void theClientGetsTheAnswerOfAnalyzeAndKeepsItWhenTheExporterFallsSilent() {
    List<Scrape> scrapes =
        new DatabaseScrapes(0.005, 100, 2).beside(client("orders", 20, 30, 90, 60));
    List<Scrape> first = scrapes.subList(0, scrapes.size() / 2 / 3 * 3);
    feed(first);
    assertThat(ofClient.report("orders").limit().kind()).isEqualTo("hikari");

    share();
    Analysis analysis = new Analysis(Config.defaults(), (cause, detail) -> {});
    first.forEach(scrape -> new Decoders().decode(scrape.bytes(), 0, analysis));
    ServiceReport analyzed = analysis.results().get(0).report();
    ServiceReport live = ofClient.report("orders");
    assertThat(live.limit().kind()).isEqualTo("database");
    assertThat(live.databases()).isEqualTo(analyzed.databases());
    assertThat(live.saturationThroughputPerSecond())
        .isEqualTo(analyzed.saturationThroughputPerSecond());
    assertThat(ofDatabase.agent.snapshot().all()).isEmpty();
    ServiceResult stored = ResultRecord.fromBytes(last(ofClient)).result();
    assertThat(stored.basis().dependencies())
        .isEqualTo(ofClient.agent.snapshot().find("orders").basis().dependencies());

    feed(scrapes.subList(first.size(), scrapes.size()));
    live = ofClient.report("orders");
    assertThat(live.saturationThroughputPerSecond().estimate())
        .isCloseTo(200, withinPercentage(10));
    assertThat(live.findings()).anyMatch(finding -> finding.code().equals("dependency_unknown"));
    assertThat(ofClient.drops()).isEmpty();
  }

  @Test
  void aHostsSamplesFollowTheDatabaseFromTheAgentThatReadThem() {
    for (Scrape scrape : new DatabaseScrapes(0.005, 100, 2).beside(client("orders", 20, 60))) {
      if (scrape.instance().startsWith("db-1")) {
        (scrape.instance().endsWith("9100") ? ofClient : ofDatabase).live(List.of(scrape));
      }
    }
    ofDatabase.settle();
    assertThat(ofClient.changelog).as("a host alone costs no state").isEmpty();
    assertThat(DatabaseV1.fromBytes(last(ofDatabase)).read().cores()).isNaN();

    share();
    ofClient.handHeldBackFactsTo(ofDatabase);
    ofDatabase.settle();
    Database database = DatabaseV1.fromBytes(last(ofDatabase)).read();
    assertThat(database.cores()).isEqualTo(1);
    assertThat(database.busyCores().mean()).isCloseTo(0.3, withinPercentage(5));
  }

  @Test
  void aPoolGrowsWithinTheDefaultBudgetOnceItsClaimHasComeBack() {
    for (Scrape scrape : new DatabaseScrapes(0.001, 18, 2).beside(client("orders", 5, 160))) {
      (scrape.instance().startsWith("db-1") ? ofDatabase : ofClient).live(List.of(scrape));
      if (!ofDatabase.sent(AgentTopology.TO_RESULTS).isEmpty()) {
        ofClient.agent.snapshot().read(KEY, last(ofDatabase), ofClient.nowMillis);
        ofClient.agent.snapshot().read("orders", last(ofClient), ofClient.nowMillis);
      }
    }
    ServiceReport report = ofClient.report("orders");
    assertThat(report.databases().get(0).budgetConnections()).isEqualTo(12);
    assertThat(report.pools().get(1).recommendedSize()).isEqualTo(6);
    assertThat(report.findings()).anyMatch(finding -> finding.code().equals("budget_exceeded"));
  }

  @Test
  void aRecordOfVersion1Opens() throws IOException {
    try (InputStream in = DatabaseV1.class.getResourceAsStream("database-v1.json")) {
      Database database = DatabaseV1.fromBytes(in.readAllBytes()).read();
      assertThat(database.usableConnections()).isEqualTo(97);
      assertThat(database.busyCores().edgesMillis()).containsExactly(10_000, 15_000, 20_000);
      assertThat(database.schemas().get(0).transactions().mean()).isEqualTo(60);
    }
  }

  private void feed(List<Scrape> scrapes) {
    for (Scrape scrape : scrapes) {
      (scrape.instance().startsWith("db-1") ? ofDatabase : ofClient).live(List.of(scrape));
    }
    ofDatabase.settle();
    ofClient.settle();
  }

  private void share() {
    ofClient.agent.snapshot().read(KEY, last(ofDatabase), ofClient.nowMillis);
    ofClient.settle();
  }

  private static byte[] last(ShardRig rig) {
    List<byte[]> results = rig.sent(AgentTopology.TO_RESULTS);
    return results.get(results.size() - 1);
  }
}
