package dev.poolsight.agent.window.table;

import dev.poolsight.agent.recognise.Fact;
import dev.poolsight.agent.recognise.FactBatch;
import dev.poolsight.agent.recognise.MetricMapping;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The series of a request timer, in one batch and row, for which a table has no room. The costliest
 * still get columns. The rest are summed into one pooled series for each fact, so that the timer's
 * totals stay right however many paths it has.
 */
final class Crowd {
  /** A series with this share of the timer's time is worth a column. */
  private static final double COSTLY_SHARE = 0.01;

  /**
   * A scrape may come in this many parts. In more, as sample by sample, its totals are given up.
   */
  private static final int MAX_PARTS = 64;

  private record Member(Fact fact, MetricMapping source) {}

  private final List<Member> members = new ArrayList<>();
  private double seconds;

  /** Stands for a batch's series, so that one which comes again is not added twice. */
  static int fingerprint(FactBatch batch) {
    long sum = 0;
    for (Fact fact : batch.facts()) {
      sum += Long.rotateLeft(fact.seriesKey(), Integer.SIZE) * fact.seriesKey();
    }
    return Long.hashCode(sum);
  }

  void add(Fact fact, MetricMapping source) {
    members.add(new Member(fact, source));
    seconds += isTime(source) ? fact.value() : 0;
  }

  /**
   * Puts the crowd into a row.
   *
   * @param room how many columns the costliest may bring the table to
   * @param pooled is run for each series that loses its labels
   */
  void settle(SeriesColumns layout, Row row, int fingerprint, int room, Runnable pooled) {
    if (row.pooledParts.size() == MAX_PARTS) {
      row.overflowed = true;
      members.forEach(member -> pooled.run());
      return;
    }
    row.pooledParts = Stream.concat(row.pooledParts.stream(), Stream.of(fingerprint)).toList();
    double all =
        seconds
            + IntStream.range(0, layout.size())
                .filter(column -> row.has(column) && isTime(layout.get(column).source()))
                .mapToDouble(row::get)
                .sum();
    Set<Integer> costly =
        members.stream()
            .filter(member -> isTime(member.source) && member.fact.value() > COSTLY_SHARE * all)
            .sorted(Comparator.comparingDouble(member -> -member.fact.value()))
            .limit(Math.max(0, room - layout.size()) / 2)
            .map(member -> member.fact.labels())
            .collect(Collectors.toSet());
    for (Member member : members) {
      Fact fact = member.fact;
      boolean kept = costly.contains(fact.labels());
      Series series =
          Series.of(member.source, fact.variant(), "", kept ? fact.labels() : Series.POOLED_LABELS);
      int column = layout.find(series.key());
      column = column < 0 ? layout.add(series) : column;
      row.set(column, fact.value() + (!kept && row.has(column) ? row.get(column) : 0));
      if (!kept) {
        pooled.run();
      }
    }
  }

  private static boolean isTime(MetricMapping source) {
    return source.group() == source.entry().slot("request_seconds");
  }
}
