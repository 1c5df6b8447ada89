package dev.poolsight.reporter.spring;

import dev.poolsight.reporter.KafkaMeterRegistry;
import dev.poolsight.reporter.ResizablePool;
import dev.poolsight.reporter.Resizer;
import dev.poolsight.reporter.spring.PoolsightProperties.Bounds;
import dev.poolsight.reporter.spring.PoolsightProperties.Resizing;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.ApplicationContext;
import org.springframework.context.SmartLifecycle;

/** Runs the resizer, if it is switched on, from when the web server is up until it goes down. */
final class ResizerStarter implements SmartLifecycle {
  private static final Logger LOG = LoggerFactory.getLogger(Resizer.class);
  private static final String POOLS = "poolsight.resizer.pools";

  private final PoolsightProperties properties;
  private final ApplicationContext context;
  private volatile @Nullable Resizer resizer;

  ResizerStarter(PoolsightProperties properties, ApplicationContext context) {
    this.properties = properties;
    this.context = context;
  }

  @Override
  public void start() {
    Resizing settings = properties.resizer();
    if (!settings.enabled()) {
      return;
    }
    String service = Objects.requireNonNullElse(settings.service(), properties.service());
    Resizer.Builder builder =
        Resizer.builder(service, properties.brokers())
            .kafkaProperties(properties.kafka())
            .meters(
                context
                    .getBeanProvider(MeterRegistry.class)
                    .getIfUnique(() -> context.getBean(KafkaMeterRegistry.class)))
            .dryRun(settings.dryRun());
    Optional.ofNullable(settings.topic()).ifPresent(builder::topic);
    List<ResizablePool> found = PoolFinder.find(context);
    if (addPools(builder, settings.pools(), found)) {
      resizer = builder.start();
    } else {
      LOG.warn(
          "The resizer has nothing to do. Set {}.NAME.min and .max; {}", POOLS, choices(found));
    }
  }

  private static boolean addPools(
      Resizer.Builder builder, Map<String, Bounds> wanted, List<ResizablePool> found) {
    boolean any = false;
    for (Map.Entry<String, Bounds> entry : wanted.entrySet()) {
      String key = entry.getKey();
      Integer min = entry.getValue().min();
      Integer max = entry.getValue().max();
      if (min == null || max == null) {
        throw new IllegalArgumentException(POOLS + "." + key + " needs both min and max");
      }
      List<ResizablePool> matches = matching(key, found);
      if (matches.size() == 1) {
        builder.pool(matches.get(0), min, max);
        any = true;
      } else {
        LOG.warn(
            "{}.{} matches {} pools and is ignored; {}",
            POOLS,
            key,
            matches.size(),
            choices(found));
      }
    }
    return any;
  }

  private static List<ResizablePool> matching(String key, List<ResizablePool> pools) {
    // Keys that come from environment variables have lost their case.
    List<ResizablePool> named = pools.stream().filter(p -> p.name().equalsIgnoreCase(key)).toList();
    return named.isEmpty() ? pools.stream().filter(p -> p.kind().equals(key)).toList() : named;
  }

  private static String choices(List<ResizablePool> pools) {
    return "this application has "
        + pools.stream().map(pool -> pool.kind() + " '" + pool.name() + "'").toList();
  }

  @Override
  public void stop() {
    Resizer running = resizer;
    resizer = null;
    if (running != null) {
      running.close();
    }
  }

  @Override
  public boolean isRunning() {
    return resizer != null;
  }
}
