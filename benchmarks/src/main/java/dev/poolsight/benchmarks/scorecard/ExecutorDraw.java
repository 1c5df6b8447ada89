package dev.poolsight.benchmarks.scorecard;

import static dev.poolsight.testkit.sim.Step.detached;
import static dev.poolsight.testkit.sim.Step.hold;
import static dev.poolsight.testkit.sim.Step.parallel;
import static dev.poolsight.testkit.sim.Step.releaseThread;
import static dev.poolsight.testkit.sim.Step.visits;

import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.Step;
import java.util.Collections;

/**
 * Draws services whose requests use executors. One executor in three has no timers, and half of the
 * services also have one that does unrelated work.
 *
 * @param perSecond the capacity aimed at for one replica
 */
record ExecutorDraw(Draw draw, double perSecond) {
  private static final String DB = "HikariPool-1";
  private static final String WORKERS = "workers";

  Service build(Shape shape, Service base) {
    if (shape == Shape.BACKGROUND_EXECUTOR) {
      return withDecoy(draw.any(base));
    }
    int threads = draw.pick(4, 6, 8, 8, 12, 16, 24);
    Service service = base.with(executor(WORKERS, threads));
    service =
        switch (shape) {
          case SHARED_BORROWING -> sharing(service, threads);
          case TWO_EXECUTORS -> two(service, threads);
          case LOCK_IN_TASKS -> locking(service, threads);
          default -> one(shape, service, threads);
        };
    return draw.pick(0, 1) == 1 ? withDecoy(service) : service;
  }

  /** The executor is the limit, or in one case of four a pool that its tasks borrow from. */
  private Service one(Shape shape, Service base, int threads) {
    double tasks =
        draw.note(
            "tasks",
            switch (shape) {
              case PARALLEL_TASKS -> draw.pick(2, 3, 4, 6);
              case ASYNCHRONOUS -> 1;
              default -> draw.pick(3, 6, 10, 10, 20) / 10.0;
            });
    double seconds = threads / perSecond / tasks;
    Step inRequest = draw.ownTime();
    Step task;
    int connections = threads + 2;
    switch (draw.pick(0, 1, 2, 3)) {
      case 0, 1 -> {
        task = hold(WORKERS, draw.sleep("task", seconds));
        inRequest = hold(DB, draw.sleep("query", Math.min(0.02, 0.4 * threads / perSecond)));
      }
      case 2 -> task = borrowing(draw.between(0.1, 0.5), seconds);
      default -> {
        connections = threads / 2;
        task = borrowing(0.8, seconds * 0.6);
      }
    }
    Service service = base.with(Pool.hikari(DB, connections));
    return switch (shape) {
      case ASYNCHRONOUS -> service.endpoint("/a", 1, draw.littleWork(), releaseThread(), task);
      case PARALLEL_TASKS ->
          service.endpoint(
              "/a",
              1,
              draw.littleWork(),
              inRequest,
              parallel(Collections.nCopies((int) tasks, task)));
      case FIRE_AND_FORGET ->
          service.endpoint("/a", 1, draw.littleWork(), inRequest, visits(tasks, detached(task)));
      default -> service.endpoint("/a", 1, draw.littleWork(), inRequest, visits(tasks, task));
    };
  }

  private Service sharing(Service base, int threads) {
    int connections = Math.max(2, threads / 2);
    double byTasks = draw.note("tasks' share", draw.between(0.3, 0.7));
    Step query = hold(DB, draw.sleep("query", (1 - byTasks) * connections / perSecond));
    Step task = borrowing(0.6, byTasks * connections / perSecond / 0.6);
    return base.with(Pool.hikari(DB, connections))
        .endpoint(
            "/a",
            1,
            draw.littleWork(),
            draw.ownTime(),
            query,
            draw.note("awaited", draw.pick(0, 1)) == 1 ? task : detached(task));
  }

  /** Either may be the limit. */
  private Service two(Service base, int threads) {
    int senders = draw.pick(2, 4, 8);
    Step task = hold(WORKERS, draw.sleep("task", threads / perSecond / 3 * draw.between(0.5, 1.1)));
    Step mail = hold("mail", draw.sleep("mail", senders / perSecond * 2 * draw.between(0.5, 1.1)));
    return base.with(executor("mail", senders))
        .endpoint(
            "/a",
            1,
            draw.littleWork(),
            draw.ownTime(),
            parallel(Collections.nCopies(3, task)),
            visits(0.5, detached(mail)));
  }

  private Service locking(Service base, int threads) {
    int servers = draw.pick(1, 1, 2);
    Step locked = hold("hidden", draw.sleep("hidden", servers / perSecond / base.replicas()));
    Step task = hold(WORKERS, draw.sleep("task", 0.2 * threads / perSecond), locked);
    return base.with(Pool.hidden("hidden", servers))
        .endpoint(
            "/a",
            1,
            draw.littleWork(),
            draw.ownTime(),
            draw.note("awaited", draw.pick(0, 1)) == 1 ? task : detached(task));
  }

  private Step borrowing(double share, double seconds) {
    return hold(
        WORKERS,
        draw.sleep("task", (1 - share) * seconds),
        hold(DB, draw.sleep("task's query", share * seconds)));
  }

  /** Its tasks come one by one, or in batches. */
  private Service withDecoy(Service base) {
    int threads = draw.pick(2, 4, 8);
    int batch = (int) draw.note("batch", draw.pick(1, 1, 10));
    double tasksPerSecond = perSecond * draw.between(0.02, 0.5);
    Step task = hold("jobs", draw.sleep("job", draw.between(0.2, 0.7) * threads / tasksPerSecond));
    return base.with(executor("jobs", threads))
        .background(tasksPerSecond / batch, parallel(Collections.nCopies(batch, task)));
  }

  private Pool executor(String name, int threads) {
    boolean timed = draw.note(name + " timed", draw.pick(0, 1, 1)) == 1;
    return Pool.of(timed ? Pool.Kind.EXECUTOR : Pool.Kind.UNTIMED_EXECUTOR, name, threads);
  }
}
