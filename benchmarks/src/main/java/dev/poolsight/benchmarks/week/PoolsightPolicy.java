package dev.poolsight.benchmarks.week;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.report.PoolReport;
import dev.poolsight.benchmarks.scorecard.Watch;
import dev.poolsight.testkit.sim.Scrape;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The agent's own stages, with the default config. */
final class PoolsightPolicy implements Policy {
  private final Watch watch = new Watch(Week.SERVICE, Config.defaults());

  @Override
  public String name() {
    return "Poolsight";
  }

  @Override
  public Map<String, Size> advise(List<Scrape> scrapes) {
    scrapes.forEach(watch::add);

    Map<String, Size> sizes = new TreeMap<>();
    for (PoolReport pool : watch.advise().pools()) {
      PoolReport.Advice advice = pool.advice();
      if (advice != null && pool.recommendedSize() != null) {
        String range =
            " (needs " + advice.neededSize() + ", " + advice.low() + " to " + advice.high() + ")";
        sizes.put(
            pool.pool(),
            new Size(pool.recommendedSize(), advice.safeToApply(), advice.reason() + range));
      }
    }
    return sizes;
  }

  @Override
  public void restart() {
    watch.restart();
  }
}
