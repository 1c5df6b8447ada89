package dev.poolsight.analyzer.internal.database;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class LinkTest {
  private final Random random = new Random(1);

  /** Service to its database, or to "?" if that is ambiguous. */
  private static Map<String, String> links(List<Database> databases, Client... clients) {
    Map<String, String> found = new TreeMap<>();
    for (Link link : Link.search(databases, List.of(clients))) {
      found.put(
          link.client().service(), link.database() == null ? "?" : link.database().instance());
    }
    return found;
  }

  @Test
  void clientsThatShareADatabaseAreAllFoundBesideOnesThatAreNotSeen() {
    Traffic orders = Traffic.poisson(random, 50, 90, 60);
    Traffic billing = Traffic.poisson(random, 40);
    Traffic search = Traffic.poisson(random, 50, 90, 60);
    Traffic main = orders.times(2).plus(billing.times(3)).plus(Traffic.poisson(random, 20));
    assertThat(
            links(
                List.of(main.database("main", 55), search.database("index", 32)),
                orders.client("orders", 20),
                billing.client("billing", 10),
                search.client("search", 20)))
        .isEqualTo(Map.of("orders", "main", "billing", "main", "search", "index"));
  }

  @Test
  void clientsWhoseLoadsCancelOutAreFoundTogether() {
    Traffic day = Traffic.poisson(random, 20, 60);
    Traffic night = Traffic.poisson(random, 60, 20);
    Traffic both = Traffic.poisson(random, 40);
    assertThat(
            links(
                List.of(day.plus(night).plus(both).database("main", 50)),
                day.client("day", 10),
                night.client("night", 10),
                both.client("both", 10)))
        .isEqualTo(Map.of("day", "main", "night", "main", "both", "main"));
  }

  @Test
  void theProcessorStandsInForTransactionsThatAreNotReported() {
    Traffic orders = Traffic.poisson(random, 20, 40, 30);
    Database database =
        Traffic.poisson(random, 2)
            .database("main", 22, orders.times(0.008).scattered(random, 0.15).scraped(5, 1));
    assertThat(links(List.of(database), orders.client("orders", 20)))
        .containsEntry("orders", "main");
  }

  @Test
  void aLoadThatNeverMovesIsLinkedByEqualRatesAndConnections() {
    Client orders = Traffic.constant(80).client("orders", 20);
    assertThat(links(List.of(Traffic.constant(82).database("main", 22)), orders))
        .containsEntry("orders", "main");
    assertThat(links(List.of(Traffic.constant(82).database("main", 60)), orders)).isEmpty();
    assertThat(links(List.of(Traffic.constant(130).database("main", 22)), orders)).isEmpty();
  }

  @Test
  void aPoolThatScrapesAreTooSlowToPlaceIsInDoubtIfItHasTheConnections() {
    Traffic orders = Traffic.poisson(random, 40);
    Traffic idle = Traffic.constant(2);
    Client pool = orders.client("orders", 20);
    assertThat(links(List.of(idle.database("db", 22, orders.times(0.008).scraped(90, 1))), pool))
        .isEqualTo(Map.of("orders", "?"));
    assertThat(links(List.of(idle.database("db", 60, orders.times(0.008).scraped(90, 1))), pool))
        .isEmpty();
    Traffic other = Traffic.poisson(random, 40);
    assertThat(links(List.of(idle.database("db", 22, other.times(0.008).scraped(5, 1))), pool))
        .isEmpty();
  }

  @Test
  void twoDatabasesThatFollowOnePoolLeaveItUnlinked() {
    Traffic orders = Traffic.poisson(random, 50, 90, 60);
    assertThat(
            links(
                List.of(orders.database("one", 22), orders.times(2).database("two", 22)),
                orders.client("orders", 20)))
        .containsEntry("orders", "?");
  }

  @Test
  void aCallerIsNotTakenForAClientOfItsCalleesDatabase() {
    Traffic load = Traffic.poisson(random, 50, 90, 60);
    Client caller = load.client("caller", 10);
    Client callee = load.client("callee", 20);
    assertThat(links(List.of(load.database("db", 22)), caller, callee))
        .isEqualTo(Map.of("callee", "db"));
    assertThat(links(List.of(load.times(2).database("db", 32)), caller, callee))
        .isEqualTo(Map.of("caller", "db", "callee", "db"));
    assertThat(links(List.of(load.database("db", 70)), caller, callee))
        .isEqualTo(Map.of("caller", "?", "callee", "?"));
  }

  @Test
  void aDatabaseWithoutThePoolsConnectionsIsNotItsOwn() {
    Traffic orders = Traffic.poisson(random, 50, 90, 60);
    assertThat(links(List.of(orders.database("standby", 3)), orders.client("orders", 20)))
        .isEmpty();
  }

  @Test
  void theConfigOutranksTheTraffic() {
    Traffic orders = Traffic.poisson(random, 50, 90, 60);
    List<Database> databases =
        List.of(orders.database("one", 22), Traffic.constant(3).database("two", 4));
    assertThat(links(databases, new Client("orders", orders.borrows(0.02, 20), "two", null)))
        .containsEntry("orders", "two");
  }

  @Test
  void aLinkOutlastsAQuietNightButNotAMoveToAnotherServer() {
    List<Database> idle = List.of(Traffic.poisson(random, 2).database("main", 22));
    assertThat(
            links(idle, new Client("orders", Traffic.constant(0).borrows(0.02, 20), null, "main")))
        .containsEntry("orders", "main");
    Traffic busy = Traffic.poisson(random, 50, 90, 60);
    assertThat(links(idle, new Client("orders", busy.borrows(0.02, 20), null, "main"))).isEmpty();
  }

  @Test
  void manyClientsStayLinkedByTheirConnectionsAndConfirmingFindsNoNewOne() {
    Traffic total = Traffic.constant(0);
    List<Client> clients = new ArrayList<>();
    for (int i = 0; i < 12; i++) {
      Traffic load = Traffic.poisson(random, 10);
      total = total.plus(load);
      clients.add(new Client("s" + i, load.borrows(0.02, 10), null, "main"));
    }
    Traffic newcomer = Traffic.poisson(random, 50, 90);
    clients.add(newcomer.client("newcomer", 20));
    List<Database> databases = List.of(total.database("main", 122), newcomer.database("new", 22));
    assertThat(Link.confirm(databases, clients)).hasSize(12);
    assertThat(Link.search(databases, clients)).hasSize(13);
  }

  @Test
  void loadsThatOnlyRiseTogetherAreSeldomLinked() {
    int linked = 0;
    for (int trial = 0; trial < 200; trial++) {
      Traffic stranger = Traffic.poisson(random, 20, 40, 25, 50, 30, 60);
      Traffic unseen = Traffic.poisson(random, 40, 80, 50, 100, 60, 120);
      linked +=
          links(List.of(unseen.database("db", 50)), stranger.client("stranger", 10))
                  .containsValue("db")
              ? 1
              : 0;
    }
    assertThat(linked).isLessThan(5);
  }

  @Test
  void aFleetWithOneRhythmGetsNoWrongLink() {
    List<Database> databases = new ArrayList<>();
    List<Client> clients = new ArrayList<>();
    Map<String, String> truth = new TreeMap<>();
    for (int d = 0; d < 20; d++) {
      Traffic one = Traffic.poisson(random, 30, 36, 42);
      Traffic other = Traffic.poisson(random, 30, 36, 42);
      databases.add(one.plus(other).database("db" + d, 22));
      clients.addAll(List.of(one.client("a" + d, 10), other.client("b" + d, 10)));
      truth.putAll(Map.of("a" + d, "db" + d, "b" + d, "db" + d));
    }
    Map<String, String> found = links(databases, clients.toArray(Client[]::new));
    found.values().removeIf("?"::equals);
    assertThat(truth).containsAllEntriesOf(found);
    assertThat(found).hasSizeGreaterThan(5);
  }
}
