package dev.poolsight.benchmarks.scorecard;

import static dev.poolsight.testkit.sim.Step.hold;

import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.Step;
import dev.poolsight.testkit.sim.Topic;

/**
 * A service that reads from Kafka: one listener or two, alone or beside requests, all on one
 * connection pool. Half have partitions that do not divide between the threads.
 *
 * @param perSecond the capacity aimed at for one replica
 */
record ConsumerDraw(Draw draw, int replicas, int cores, double perSecond) {
  private static final String DB = "HikariPool-1";

  /** Most are limited by a listener's threads, and the rest by connections or cores. */
  Service build(Service base) {
    int limit = draw.pick(0, 0, 0, 1, 2);
    int connections = limit == 1 ? draw.pick(1, 2, 3) : draw.pick(4, 10, 10);
    double requests = draw.pick(0, 1) * draw.note("requests", draw.between(0.2, 0.8));
    double second = draw.pick(0, 0, 1) * (1 - requests) * draw.between(0.2, 0.5);
    double query = connections / perSecond * (limit == 1 ? 1 : draw.between(0.05, 0.2));
    double work = cores / perSecond * (limit == 2 ? 1 : draw.between(0.02, 0.2));
    Topic.Metrics[] forms = Topic.Metrics.values();
    Topic.Metrics metrics = forms[(int) draw.note("metrics", draw.pick(0, 0, 0, 1, 2, 3))];
    Service service = base.with(Pool.hikari(DB, connections));
    if (requests > 0) {
      Step own = draw.sleep("own", draw.between(0.003, 0.05));
      Step borrow = hold(DB, draw.sleep("query", query * draw.between(0.5, 1.5)));
      service = service.endpoint("/a", requests, draw.compute("cpu", work), own, borrow);
    }
    service = listener(service, "orders", 1 - requests - second, limit, metrics, query, work);
    return second > 0 ? listener(service, "mail", second, limit, metrics, query, work) : service;
  }

  private Service listener(
      Service service,
      String id,
      double share,
      int limit,
      Topic.Metrics metrics,
      double querySeconds,
      double cpuSeconds) {
    int concurrency = limit == 0 ? draw.pick(1, 2, 3, 4, 6, 8) : draw.pick(8, 12);
    int threads = concurrency * replicas;
    int partitions =
        draw.pick(0, 1) == 0
            ? threads * draw.pick(1, 2, 3)
            : (int) Math.ceil(threads * draw.between(limit == 0 ? 0.4 : 1, 2.5));
    double hot = draw.pick(0, 0, 0, 0, 0, 1) * draw.between(0.1, 0.3);
    Topic topic =
        new Topic((int) draw.note("partitions", partitions), draw.note("hot", hot), metrics);
    double hold = concurrency / perSecond / share * (limit == 0 ? draw.between(0.7, 1.1) : 0.1);
    return service.listener(
        id,
        concurrency,
        topic,
        draw.note("share", share),
        draw.compute("cpu", cpuSeconds),
        draw.sleep("own", Math.max(0.1 * hold, hold - querySeconds - cpuSeconds)),
        hold(DB, draw.sleep("query", querySeconds)));
  }
}
