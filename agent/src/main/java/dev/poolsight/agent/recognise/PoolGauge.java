package dev.poolsight.agent.recognise;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What a metric's name suggests that it tells of a pool.
 *
 * @param family the start of the name, which the pool's other gauges share
 * @param fact {@link #SIZE}, {@link #BUSY} or {@link #WAITING}
 */
public record PoolGauge(String family, String fact) {
  public static final String SIZE = "size";
  public static final String BUSY = "busy";
  public static final String WAITING = "waiting";

  private static final int MAX_NAME_LENGTH = 80;
  private static final String NOUN =
      "(?:count|size|threads?|connections|workers|requests|tasks|objects|permits)";
  private static final Pattern SHAPE =
      Pattern.compile(
          "(?i)(?<family>\\w+?)_(?:num_?)?(?:"
              + "(?<size>max(?:imum)?(?:_?(?:active|total|open|pool))?|limit|capacity|size)"
              + "|(?<busy>active|busy|in_?use|used|leased|checked_?out)"
              + "|pending|a?waiting|waiters|wait_?thread|queued|backlog"
              + "|(?:wait_?)?queue_?(?:size|length|depth)"
              + ")(?:_?"
              + NOUN
              + "){0,2}");

  /** Runtimes and hosts have no pools of this kind, and every timer has a maximum. */
  private static final Pattern NO_POOL =
      Pattern.compile(
          "(?:jvm|go|node|process|container|kube|kafka|system)_.*|.*(?:seconds|bytes)_.*");

  /** Null for a name that suggests nothing. */
  public static @Nullable PoolGauge of(String name) {
    if (name.length() > MAX_NAME_LENGTH || NO_POOL.matcher(name).matches()) {
      return null;
    }
    Matcher shape = SHAPE.matcher(name);
    if (!shape.matches()) {
      return null;
    }
    return new PoolGauge(
        shape.group("family"),
        shape.group(SIZE) != null ? SIZE : shape.group(BUSY) != null ? BUSY : WAITING);
  }
}
