package dev.poolsight.demo.loop;

import static dev.poolsight.demo.service.ServiceSpec.CONNECTIONS;
import static dev.poolsight.demo.service.ServiceSpec.THREADS;
import static dev.poolsight.demo.service.Step.query;
import static dev.poolsight.demo.service.Step.sleep;
import static dev.poolsight.demo.service.Step.spin;

import dev.poolsight.demo.service.ServiceSpec;
import java.util.List;

/**
 * A service that cannot carry the load that it will be offered.
 *
 * @param pool the pool that fills up
 * @param growthHelps whether a larger pool would carry more
 * @param rampToPerSecond about what it can carry at first, which the opening ramp rises to
 * @param sweep sizes of that pool to compare the advice with
 */
public record Scenario(
    ServiceSpec spec,
    String pool,
    boolean growthHelps,
    double rampToPerSecond,
    double offeredPerSecond,
    List<Integer> sweep) {

  public static Scenario connectionBound() {
    ServiceSpec spec =
        ServiceSpec.of("connection-bound", 100, 2, sleep(20), query(CONNECTIONS, 30));
    return new Scenario(spec, CONNECTIONS, true, 65, 200, List.of(2, 4, 8, 16, 32));
  }

  public static Scenario threadBound() {
    ServiceSpec spec = ServiceSpec.of("thread-bound", 4, 10, sleep(50), query(CONNECTIONS, 10));
    return new Scenario(spec, THREADS, true, 65, 200, List.of(4, 8, 16, 32, 64));
  }

  public static Scenario lockBound() {
    ServiceSpec spec =
        ServiceSpec.of("lock-bound", 100, 10, sleep(10), query(CONNECTIONS, 10).thenLock(8));
    return new Scenario(spec, CONNECTIONS, false, 120, 180, List.of(3, 10, 20, 40));
  }

  /** Its processor time for a request grows with the cores, so the rates suit any machine. */
  public static Scenario processorBound() {
    int cores = Runtime.getRuntime().availableProcessors();
    ServiceSpec spec =
        ServiceSpec.of("processor-bound", 6 * cores, 10, spin(10.0 * cores), query(CONNECTIONS, 2));
    return new Scenario(spec, THREADS, false, 90, 140, List.of(3 * cores, 6 * cores, 24 * cores));
  }

  public String name() {
    return spec.name();
  }
}
