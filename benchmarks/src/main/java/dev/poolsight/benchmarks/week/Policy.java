package dev.poolsight.benchmarks.week;

import dev.poolsight.testkit.sim.Scrape;
import java.util.List;
import java.util.Map;

/** A way to size pools from their metrics. */
interface Policy {
  /** A size for one replica, and whether to apply it now. */
  record Size(int slots, boolean apply, String reason) {}

  String name();

  /** Reads one minute of scrapes, and gives its advice by pool name. */
  Map<String, Size> advise(List<Scrape> scrapes);

  /** Goes on from what it has saved. The baselines are spared this. */
  default void restart() {}
}
