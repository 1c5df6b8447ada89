package dev.poolsight.agent.recognise;

import dev.poolsight.analyzer.internal.observe.Measure;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The facts that have a meaning outside the entry that reads them. */
public final class Facts {
  public static final String START_TIME = "start_time_seconds";
  public static final String UPTIME = "uptime_seconds";

  // How a pool's size is written in its application's settings.
  public static final String SETTING_RESERVED = "setting_reserved";
  public static final String SETTING_COPIES = "setting_copies";
  public static final String SETTING_MINIMUM = "setting_minimum";

  /** The callers that wait for a full pool which no entry reads. Also the kind that carries it. */
  public static final String UNREAD_POOL = "unread_pool";

  /** A fact with the name of a {@link Measure} is that measure. */
  static final List<String> MEASURE_NAMES =
      Arrays.stream(Measure.values()).map(m -> m.name().toLowerCase(Locale.ROOT)).toList();

  /** Each timer's count and sum. The request timer has a pair for each {@link RequestOutcome}. */
  static final Map<String, List<String>> TIMERS =
      Map.of(
          "hold",
          List.of("completions", "hold_seconds"),
          "wait",
          List.of("acquisitions", "wait_seconds"),
          "failure",
          List.of("failures", "failure_seconds"),
          "gc",
          List.of("gc_pauses", "gc_pause_seconds"),
          "request",
          List.of(
              "requests",
              "request_seconds",
              "failures",
              "failure_seconds",
              "probes",
              "probe_seconds"));

  /** The timers whose buckets are of use, and the measure that they give. */
  static final Map<String, String> SQUARES =
      Map.of("hold", "hold_squared_seconds", "request", "request_squared_seconds");

  /** What a consumer's client may tell of its thread. */
  static final List<String> OF_CLIENT =
      List.of(
          "polled",
          "fetched",
          "working_seconds",
          "lag",
          "assigned",
          "partitions",
          "seconds_since_poll");

  /** What a listener's threads add up to. */
  static final List<String> OF_LISTENER =
      List.of(
          "size",
          "completions",
          "acquisitions",
          "hold_seconds",
          "failures",
          "failure_seconds",
          "waiting",
          "arrivals");

  private Facts() {}

  static Measure measure(String fact) {
    return Measure.valueOf(fact.toUpperCase(Locale.ROOT));
  }
}
