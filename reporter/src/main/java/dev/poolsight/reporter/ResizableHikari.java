package dev.poolsight.reporter;

import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.HikariPoolMXBean;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Objects;

/** Resizes a HikariCP pool. A pool of fixed size stays fixed, at the new size. */
public final class ResizableHikari implements ResizablePool {
  private final HikariDataSource dataSource;
  private final boolean fixed;
  private final int originalMinimumIdle;

  /**
   * Wraps a data source, which need not have started.
   *
   * @param dataSource the data source
   */
  public ResizableHikari(HikariDataSource dataSource) {
    this.dataSource = dataSource;
    originalMinimumIdle = dataSource.getMinimumIdle();
    fixed = originalMinimumIdle < 0 || originalMinimumIdle >= dataSource.getMaximumPoolSize();
  }

  @Override
  public String name() {
    // HikariCP names an unnamed pool at its first use.
    return Objects.requireNonNullElse(dataSource.getPoolName(), "");
  }

  @Override
  public String kind() {
    return "hikari";
  }

  @Override
  public int size() {
    return dataSource.getMaximumPoolSize();
  }

  @Override
  public Activity activity() {
    HikariPoolMXBean pool = dataSource.getHikariPoolMXBean();
    if (pool == null) {
      return new Activity(0, 0, null);
    }
    // HikariCP counts nothing itself.
    Long returned =
        dataSource.getMetricRegistry() instanceof MeterRegistry meters
            ? MeterTotals.returnedConnections(meters, name())
            : null;
    return new Activity(pool.getActiveConnections(), pool.getThreadsAwaitingConnection(), returned);
  }

  @Override
  public void resize(int size) {
    Arguments.requirePositive("size", size);
    int minimumIdle = fixed ? size : Math.min(originalMinimumIdle, size);
    if (size >= size()) {
      dataSource.setMaximumPoolSize(size);
      dataSource.setMinimumIdle(minimumIdle);
      return;
    }
    dataSource.setMinimumIdle(minimumIdle);
    dataSource.setMaximumPoolSize(size);
    HikariPoolMXBean pool = dataSource.getHikariPoolMXBean();
    if (pool != null && pool.getTotalConnections() > size) {
      // Otherwise the surplus would be lent out until its maximum lifetime ends.
      pool.softEvictConnections();
    }
  }
}
