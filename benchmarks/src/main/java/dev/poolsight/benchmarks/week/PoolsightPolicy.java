package dev.poolsight.benchmarks.week;

import dev.poolsight.agent.advise.Advice;
import dev.poolsight.agent.advise.AdviceState;
import dev.poolsight.agent.advise.Advised;
import dev.poolsight.agent.advise.Adviser;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.report.PoolReport;
import dev.poolsight.agent.store.AdviceStateV1;
import dev.poolsight.benchmarks.scorecard.Watch;
import dev.poolsight.testkit.sim.Scrape;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The agent's own stages, with the default config. */
final class PoolsightPolicy implements Policy {
  private final Watch watch = new Watch(Week.SERVICE, Config.defaults());
  private final Adviser adviser = new Adviser(Config.defaults());
  private AdviceState state = AdviceState.EMPTY;

  @Override
  public String name() {
    return "Poolsight";
  }

  @Override
  public Map<String, Size> advise(List<Scrape> scrapes) {
    scrapes.forEach(watch::add);

    Map<String, Size> sizes = new TreeMap<>();
    for (PoolReport pool : watch.assess(this::damp).pools()) {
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

  private Advice damp(Advice undamped) {
    Advised advised = adviser.advise(undamped, state, service -> List.of());
    state = advised.state();
    return advised.advice();
  }

  @Override
  public void restart() {
    watch.restart();
    state = AdviceStateV1.fromBytes(AdviceStateV1.toBytes(state));
  }
}
