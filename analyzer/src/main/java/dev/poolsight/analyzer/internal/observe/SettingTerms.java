package dev.poolsight.analyzer.internal.observe;

import org.jspecify.annotations.Nullable;

/**
 * How a pool's size is written in its application's settings.
 *
 * @param reservedSlots what the setting counts beyond the slots that serve, as Jetty's selectors
 * @param copies how many times over the setting applies, as for each of PgBouncer's users
 * @param minimumSetting another setting, which may not be above this one
 * @param minimum the present value of that one
 */
public record SettingTerms(
    int reservedSlots, double copies, @Nullable String minimumSetting, int minimum) {
  /** The setting is the size. */
  public static final SettingTerms PLAIN = new SettingTerms(0, 1, null, 0);

  /** What to set for a size. The size's own setting comes last. */
  String line(String setting, int size) {
    int value = Math.max(1, (int) Math.ceil(size / copies) + reservedSlots);
    String own = setting + "=" + value;
    return minimumSetting != null && minimum > value
        ? minimumSetting + "=" + value + ", " + own
        : own;
  }
}
