package dev.poolsight.agent.window.identity;

import dev.poolsight.agent.config.EntryConfig;
import dev.poolsight.agent.recognise.Facts;
import dev.poolsight.agent.window.derive.DerivedMeasures.Part;
import dev.poolsight.analyzer.internal.observe.SettingTerms;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Gathers from a pool's replicas how its size is set. Where they differ, it suits them all. */
final class PoolSettings {
  private @Nullable String setting;
  private int reservedSlots;
  private double copies = Double.NaN;
  private int minimum;

  void note(Part pool, List<Part> process) {
    for (Map.Entry<String, String> other : pool.unit().entry.config().sizeSettings().entrySet()) {
      String fact = other.getKey();
      if (latest(pool, fact) > 0 || process.stream().anyMatch(part -> part.shows(fact))) {
        setting = other.getValue();
      }
    }
    // An unknown figure becomes 0 as an int.
    widen(
        (int) latest(pool, Facts.SETTING_RESERVED),
        latest(pool, Facts.SETTING_COPIES),
        (int) latest(pool, Facts.SETTING_MINIMUM));
  }

  void absorb(PoolSettings other) {
    setting = setting == null ? other.setting : setting;
    widen(other.reservedSlots, other.copies, other.minimum);
  }

  private void widen(int otherReservedSlots, double otherCopies, int otherMinimum) {
    reservedSlots = Math.max(reservedSlots, otherReservedSlots);
    copies = otherCopies > 0 && !(copies < otherCopies) ? otherCopies : copies;
    minimum = Math.max(minimum, otherMinimum);
  }

  @Nullable String setting(EntryConfig entry) {
    return setting == null ? entry.sizeSetting() : setting;
  }

  SettingTerms terms(EntryConfig entry) {
    return new SettingTerms(
        reservedSlots,
        copies > 0 ? copies : 1,
        minimum > 0 ? entry.minimumSetting() : null,
        minimum);
  }

  private static double latest(Part pool, String fact) {
    double value = Double.NaN;
    if (pool.knows(fact)) {
      for (int span = pool.facts().length() - 1; Double.isNaN(value); span--) {
        value = pool.at(fact, span);
      }
    }
    return value;
  }
}
