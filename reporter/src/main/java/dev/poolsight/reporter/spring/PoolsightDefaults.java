package dev.poolsight.reporter.spring;

import java.util.Map;
import org.springframework.boot.context.event.ApplicationPreparedEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MapPropertySource;

/**
 * Supplies defaults beneath all of the application's own properties. It is a listener because
 * Spring Boot 3 and 4 keep their environment post-processor in different packages.
 */
final class PoolsightDefaults implements ApplicationListener<ApplicationPreparedEvent> {
  @Override
  public void onApplicationEvent(ApplicationPreparedEvent event) {
    ConfigurableEnvironment environment = event.getApplicationContext().getEnvironment();
    if (!PoolsightProperties.isSwitchedOn(environment)) {
      return;
    }
    // One fallback name for all would merge unrelated applications into one service.
    Class<?> main = event.getSpringApplication().getMainApplicationClass();
    String fallback = main == null ? "application" : main.getName();
    Map<String, Object> defaults =
        Map.of(
            // Without its MBeans, Tomcat has no thread metrics.
            "server.tomcat.mbeanregistry.enabled",
            true,
            "poolsight.service",
            environment.getProperty("spring.application.name", fallback));
    environment.getPropertySources().addLast(new MapPropertySource("poolsightDefaults", defaults));
  }
}
