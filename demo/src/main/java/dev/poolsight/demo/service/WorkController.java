package dev.poolsight.demo.service;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import javax.sql.DataSource;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

/** The service's one endpoint. */
@RestController
final class WorkController {
  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

  private final ServiceSpec spec;
  private final Map<String, DataSource> pools;
  private final Callees callees;
  private volatile double queryTimeFactor = 1;

  WorkController(ServiceSpec spec, Map<String, DataSource> pools, Callees callees) {
    this.spec = spec;
    this.pools = pools;
    this.callees = callees;
  }

  void setQueryTimeFactor(double factor) {
    queryTimeFactor = factor;
  }

  @GetMapping("/work")
  @ResponseStatus(HttpStatus.NO_CONTENT)
  void work() throws SQLException {
    for (Step step : spec.steps()) {
      if (ThreadLocalRandom.current().nextDouble() < step.share()) {
        switch (step.action()) {
          case SLEEP -> StoredFunctions.pause(drawNanos(step.millis()));
          case SPIN -> spin(drawNanos(step.millis()));
          case QUERY -> query(step);
          case CALL -> callees.call(Objects.requireNonNull(step.callee()));
        }
      }
    }
  }

  private void query(Step step) throws SQLException {
    try (Connection connection = Objects.requireNonNull(pools.get(step.pool())).getConnection();
        PreparedStatement statement = connection.prepareStatement("CALL WORK(?, ?)")) {
      statement.setLong(1, drawNanos(queryTimeFactor * step.millis()));
      statement.setLong(2, drawNanos(queryTimeFactor * step.lockMillis()));
      statement.execute();
    }
  }

  /** Counts processor time, so that the work takes longer when the cores are shared. */
  private static void spin(long nanos) {
    long end = THREADS.getCurrentThreadCpuTime() + nanos;
    while (THREADS.getCurrentThreadCpuTime() < end) {
      Thread.onSpinWait();
    }
  }

  private long drawNanos(double meanMillis) {
    return Math.round(1e6 * spec.distribution().draw(meanMillis, ThreadLocalRandom.current()));
  }
}
