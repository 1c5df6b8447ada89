package dev.poolsight.agent.fleet;

import static dev.poolsight.testkit.sim.DatabaseScrapes.client;
import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.agent.assess.Dependencies;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.decode.Decoders;
import dev.poolsight.agent.result.ServiceResult;
import dev.poolsight.agent.track.Analysis;
import dev.poolsight.analyzer.internal.database.Database;
import dev.poolsight.analyzer.internal.series.Borrows;
import dev.poolsight.analyzer.internal.series.RateSeries;
import dev.poolsight.testkit.sim.Scrape;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.junit.jupiter.api.Test;

class LiveGraphTest {
  private static final long HOUR_MILLIS = 3_600_000;

  private final InstantSource clock = InstantSource.fixed(Instant.EPOCH);
  private final Snapshot snapshot =
      new Snapshot(Config.defaults(), new AgentStatus(clock), clock, about -> (cause, why) -> {});
  private final Deque<Runnable> background = new ArrayDeque<>();
  private final LiveGraph graph = new LiveGraph(snapshot, Config.defaults(), background::add);
  private long nowMillis;

  @Test
  void aSmallFleetIsLinkedAtOnce() {
    fill(1);
    assertThat(later().links()).hasSize(1);
    assertThat(background).isEmpty();
  }

  @Test
  void aLargeFleetIsSearchedAndSolvedAwayFromTheThreadThatAsks() {
    fill(LiveGraph.SMALL_FLEET + 1);
    assertThat(later()).isEqualTo(Dependencies.NONE);
    Runnable search = background.remove();

    snapshot.remove("another");
    later();
    assertThat(background).as("a search that goes on holds up no graph").hasSize(1);
    background.remove().run();
    assertThat(later()).isEqualTo(Dependencies.NONE);

    search.run();
    assertThat(later()).as("the last graph serves meanwhile").isEqualTo(Dependencies.NONE);
    while (!background.isEmpty()) {
      background.remove().run();
    }
    assertThat(later().links()).singleElement().matches(link -> link.callee().equals("db0"));
    assertThat(graph.budgets("orders")).hasSize(1);
  }

  private Dependencies later() {
    nowMillis += HOUR_MILLIS;
    return graph.dependencies("orders", nowMillis);
  }

  /** One service, its database, and others that have too few connections to be its own. */
  private void fill(int databases) {
    Analysis analysis = new Analysis(Config.defaults(), (cause, detail) -> {});
    List<Scrape> scrapes = client("orders", 20, 30, 90, 60);
    scrapes.forEach(scrape -> new Decoders().decode(scrape.bytes(), 0, analysis));
    ServiceResult orders = analysis.results().get(0);
    snapshot.own(this, "orders", new ResultRecord(0, 1, orders));
    Borrows borrows = orders.basis().fit().trace().borrows().get(0);
    RateSeries busy = borrows.busy();
    for (int i = 0; i < databases; i++) {
      double open = i == 0 ? borrows.open() + 2 : 2;
      List<Database.Schema> schemas = List.of(new Database.Schema(borrows.perSecond(), open));
      String name = "db" + i;
      Database database =
          new Database(name, "postgresql", busy.endMillis(), name, 100, 97, open, 8, busy, schemas);
      snapshot.databaseRecords().put(name, database, 0);
    }
  }
}
