package dev.poolsight.reporter.spring;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.micrometer.core.instrument.Clock;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.core.task.TaskDecorator;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/**
 * Times the tasks of every {@link ThreadPoolTaskExecutor} bean under Micrometer's names, {@code
 * executor} and {@code executor.idle}. Spring Boot gives these executors gauges only.
 */
final class ExecutorTimers implements BeanPostProcessor {
  private static final String DECORATOR_FIELD = "taskDecorator";

  // Set late: a registry that a post-processor depends on would miss its own post-processing.
  private volatile @Nullable MeterRegistry registry;

  void recordIn(MeterRegistry meters) {
    registry = meters;
  }

  @Override
  public Object postProcessBeforeInitialization(Object bean, String name) {
    if (bean instanceof ThreadPoolTaskExecutor executor) {
      // There is no getter. Better no timers than to lose the application's own decorator.
      DirectFieldAccessor fields = new DirectFieldAccessor(executor);
      if (fields.getPropertyType(DECORATOR_FIELD) == TaskDecorator.class) {
        TaskDecorator own = (TaskDecorator) fields.getPropertyValue(DECORATOR_FIELD);
        Timing timing = new Timing(name);
        executor.setTaskDecorator(
            own == null ? timing : task -> timing.decorate(own.decorate(task)));
      }
    }
    return bean;
  }

  private record Timers(Clock clock, Timer waiting, Timer running) {}

  private final class Timing implements TaskDecorator {
    private final String name;
    private volatile @Nullable Timers cached;

    Timing(String name) {
      this.name = name;
    }

    @Override
    public Runnable decorate(Runnable task) {
      Timers timers = timers();
      if (timers == null) {
        return task;
      }
      long submittedNanos = timers.clock().monotonicTime();
      return () -> {
        timers.waiting().record(timers.clock().monotonicTime() - submittedNanos, NANOSECONDS);
        timers.running().record(task);
      };
    }

    private @Nullable Timers timers() {
      MeterRegistry meters = registry;
      if (cached == null && meters != null) {
        cached =
            new Timers(
                meters.config().clock(),
                meters.timer("executor.idle", "name", name),
                meters.timer("executor", "name", name));
      }
      return cached;
    }
  }
}
