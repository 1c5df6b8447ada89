package dev.poolsight.agent.store;

import dev.poolsight.analyzer.internal.history.LoadHistory;
import dev.poolsight.analyzer.internal.observe.ClassTotals;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The mix of each of a history's levels, then of each shelved level, then of each peak. */
final class HistoryMixesV1 {
  private static final int VERSION = 1;

  private HistoryMixesV1() {}

  /** Empty where no mix is known. */
  static byte[] toBytes(LoadHistory history) {
    List<ClassTotals> mixes =
        Stream.concat(
                Stream.concat(history.levels().stream(), history.shelved().stream())
                    .map(level -> level.slice().classes()),
                history.peaks().stream().map(LoadHistory.Peak::mix))
            .toList();
    if (mixes.stream().allMatch(ClassTotals.NONE::equals)) {
      return new byte[0];
    }
    ByteWriter out = new ByteWriter(VERSION);
    for (ClassTotals mix : mixes) {
      out.count(mix.names().size());
      for (int i = 0; i < mix.names().size(); i++) {
        out.name(mix.names().get(i));
        out.number(mix.completions(i), 0);
        out.number(mix.seconds(i), 0);
      }
    }
    return out.toBytes();
  }

  /** The history, with its mixes. */
  static LoadHistory read(byte[] bytes, LoadHistory history) {
    if (bytes.length == 0) {
      return history;
    }
    ByteReader in = new ByteReader(bytes, VERSION, "stored history's mix");
    return history.mapped(slice -> slice.withClasses(read(in)), peak -> peak.of(read(in)));
  }

  private static ClassTotals read(ByteReader in) {
    int size = in.size();
    List<String> names = new ArrayList<>();
    double[] completions = new double[size];
    double[] seconds = new double[size];
    for (int i = 0; i < size; i++) {
      names.add(in.name());
      completions[i] = in.number(0);
      seconds[i] = in.number(0);
    }
    return size == 0 ? ClassTotals.NONE : new ClassTotals(names, completions, seconds);
  }
}
