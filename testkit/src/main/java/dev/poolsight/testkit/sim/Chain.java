package dev.poolsight.testkit.sim;

import static dev.poolsight.testkit.sim.Step.call;
import static dev.poolsight.testkit.sim.Step.compute;
import static dev.poolsight.testkit.sim.Step.hold;
import static dev.poolsight.testkit.sim.Step.sleep;
import static dev.poolsight.testkit.sim.Step.visits;
import static dev.poolsight.testkit.sim.Times.uniform;

import java.util.List;

/**
 * A graph whose limits can be worked out by hand. Each request of storefront calls basket, which
 * calls stock twice. Stock's connections run out at 80 requests a second of storefront, basket's at
 * 125 and stock's core at 200.
 */
public final class Chain {
  public static final String DB = "db";

  public static final ServiceGraph GRAPH =
      ServiceGraph.of(
          Service.named("storefront")
              .with(Pool.tomcat(200))
              .endpoint("/home", 1, sleep(uniform(0.01)), call(Call.to("basket", "/items"))),
          Service.named("basket")
              .with(Pool.tomcat(200))
              .with(Pool.hikari(DB, 5))
              .endpoint(
                  "/items",
                  1,
                  hold(DB, sleep(uniform(0.04))),
                  visits(2, call(Call.to("stock", "/count").withHost("stock.shop.svc")))),
          Service.named("stock")
              .withCores(1)
              .with(Pool.tomcat(200))
              .with(Pool.hikari(DB, 4))
              .endpoint("/count", 1, compute(uniform(0.0025)), hold(DB, sleep(uniform(0.025)))));

  /** Up to half of what it can carry, over four minutes. */
  public static final Load LOAD = Load.steps(40, 16, 28, 20, 36, 28, 40);

  private Chain() {}

  /** Four minutes of that load. */
  public static List<Scrape> record(GraphSimulation simulation) {
    return simulation.record(LOAD, 240, 10);
  }
}
