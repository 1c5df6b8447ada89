package dev.poolsight.reporter.spring;

import com.zaxxer.hikari.HikariDataSource;
import dev.poolsight.reporter.ResizableExecutor;
import dev.poolsight.reporter.ResizableHikari;
import dev.poolsight.reporter.ResizablePool;
import dev.poolsight.reporter.ResizableTomcat;
import java.lang.reflect.Method;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ThreadPoolExecutor;
import javax.sql.DataSource;
import org.apache.catalina.connector.Connector;
import org.apache.catalina.startup.Tomcat;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.ApplicationContext;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Finds an application's pools. Classes that name an optional library load only if it is there. */
final class PoolFinder {
  private static final Logger LOG = LoggerFactory.getLogger(PoolFinder.class);

  private PoolFinder() {}

  static List<ResizablePool> find(ApplicationContext context) {
    List<ResizablePool> pools = new ArrayList<>();
    context
        .getBeansOfType(ThreadPoolTaskExecutor.class, false, true)
        .forEach(
            (name, bean) -> pools.add(new ResizableExecutor(name, bean.getThreadPoolExecutor())));
    context
        .getBeansOfType(ThreadPoolExecutor.class, false, true)
        .forEach((name, bean) -> pools.add(new ResizableExecutor(name, bean)));
    ClassLoader loader = PoolFinder.class.getClassLoader();
    if (ClassUtils.isPresent("com.zaxxer.hikari.HikariDataSource", loader)) {
      Hikari.find(context, pools);
    }
    if (ClassUtils.isPresent("org.apache.catalina.startup.Tomcat", loader)) {
      Connectors.find(context, pools);
    }
    return pools;
  }

  private static final class Hikari {
    static void find(ApplicationContext context, List<ResizablePool> pools) {
      Set<HikariDataSource> seen = Collections.newSetFromMap(new IdentityHashMap<>());
      for (DataSource source : context.getBeansOfType(DataSource.class, false, true).values()) {
        try {
          HikariDataSource hikari =
              source instanceof HikariDataSource direct
                  ? direct
                  : source.unwrap(HikariDataSource.class);
          if (seen.add(hikari)) {
            pools.add(new ResizableHikari(hikari));
          }
        } catch (SQLException | RuntimeException e) {
          LOG.debug("A data source has no HikariCP pool inside.", e);
        }
      }
    }
  }

  private static final class Connectors {
    static void find(ApplicationContext context, List<ResizablePool> pools) {
      // By name, because Spring Boot 4 moved the types that declare these methods.
      if (call(call(context, "getWebServer"), "getTomcat") instanceof Tomcat tomcat) {
        for (Connector connector : tomcat.getService().findConnectors()) {
          try {
            pools.add(new ResizableTomcat(connector));
          } catch (IllegalArgumentException e) {
            LOG.debug("A connector cannot be resized.", e);
          }
        }
      }
    }

    private static @Nullable Object call(@Nullable Object target, String getter) {
      Method method = target == null ? null : ReflectionUtils.findMethod(target.getClass(), getter);
      return method == null ? null : ReflectionUtils.invokeMethod(method, target);
    }
  }
}
