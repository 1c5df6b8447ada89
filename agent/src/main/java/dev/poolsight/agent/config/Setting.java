package dev.poolsight.agent.config;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Declares a config key once, for the loader and the generated reference alike. The key is the
 * component's name in snake_case. Without a default, a section takes its own defaults, a list or
 * map is empty, and a single value is null.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.RECORD_COMPONENT)
public @interface Setting {
  /** What it does, as the reference prints it. */
  String value();

  /** The default, as YAML. */
  String byDefault() default "";

  boolean required() default false;

  double min() default Double.NEGATIVE_INFINITY;

  double max() default Double.POSITIVE_INFINITY;
}
