package dev.poolsight.reporter.spring;

import dev.poolsight.reporter.KafkaMeterRegistry;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.jvm.ExecutorServiceMetrics;
import java.util.Optional;
import java.util.concurrent.ThreadPoolExecutor;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.core.type.AnnotatedTypeMetadata;

/**
 * Sets the reporter up when {@code poolsight.bootstrap-servers} is set. It is public so that an
 * application can exclude it.
 */
@AutoConfiguration(
    beforeName = {
      // Spring Boot 3
      "org.springframework.boot.actuate.autoconfigure.metrics.CompositeMeterRegistryAutoConfiguration",
      "org.springframework.boot.actuate.autoconfigure.metrics.export.simple.SimpleMetricsExportAutoConfiguration",
      // Spring Boot 4
      "org.springframework.boot.micrometer.metrics.autoconfigure.CompositeMeterRegistryAutoConfiguration",
      "org.springframework.boot.micrometer.metrics.autoconfigure.export.simple.SimpleMetricsExportAutoConfiguration"
    })
@Conditional(PoolsightAutoConfiguration.SwitchedOn.class)
@EnableConfigurationProperties(PoolsightProperties.class)
public final class PoolsightAutoConfiguration {
  PoolsightAutoConfiguration() {}

  @Bean
  @ConditionalOnMissingBean
  KafkaMeterRegistry poolsightMeterRegistry(PoolsightProperties properties) {
    KafkaMeterRegistry.Builder builder =
        KafkaMeterRegistry.builder(properties.service(), properties.brokers())
            .kafkaProperties(properties.kafka());
    Optional.ofNullable(properties.replica()).ifPresent(builder::replica);
    Optional.ofNullable(properties.topic()).ifPresent(builder::topic);
    Optional.ofNullable(properties.step()).ifPresent(builder::step);
    return builder.start();
  }

  @Bean
  @ConditionalOnProperty(name = "poolsight.executor-timers", matchIfMissing = true)
  static ExecutorTimers poolsightExecutorTimers() {
    return new ExecutorTimers();
  }

  @Bean
  SmartInitializingSingleton poolsightMeters(
      KafkaMeterRegistry kafka,
      ObjectProvider<MeterRegistry> registries,
      ObjectProvider<ExecutorTimers> timers,
      ApplicationContext context) {
    return () -> {
      // The primary registry feeds all the others, so drops can be seen while Kafka is down.
      MeterRegistry meters = registries.getIfUnique(() -> kafka);
      FunctionCounter.builder("poolsight.reporter.sent", kafka, KafkaMeterRegistry::sentRecords)
          .baseUnit("records")
          .register(meters);
      FunctionCounter.builder(
              "poolsight.reporter.dropped", kafka, KafkaMeterRegistry::droppedRecords)
          .baseUnit("records")
          .register(meters);
      timers.ifAvailable(executors -> executors.recordIn(meters));
      // Spring Boot gives plain executors no metrics. Timing them would change the bean's type.
      context
          .getBeansOfType(ThreadPoolExecutor.class, false, false)
          .forEach(
              (name, pool) -> new ExecutorServiceMetrics(pool, name, Tags.empty()).bindTo(meters));
      if (!context.containsBean("meterRegistryPostProcessor")) {
        LoggerFactory.getLogger(KafkaMeterRegistry.class)
            .warn("Request and pool metrics need spring-boot-starter-actuator, which is missing.");
      }
    };
  }

  @Bean
  ResizerStarter poolsightResizer(PoolsightProperties properties, ApplicationContext context) {
    return new ResizerStarter(properties, context);
  }

  static final class SwitchedOn implements Condition {
    @Override
    public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
      return PoolsightProperties.isSwitchedOn(context.getEnvironment());
    }
  }
}
