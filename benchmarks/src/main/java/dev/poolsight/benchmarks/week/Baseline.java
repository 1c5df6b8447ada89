package dev.poolsight.benchmarks.week;

import dev.poolsight.agent.decode.Decoders;
import dev.poolsight.benchmarks.scorecard.UtilisationRule;
import dev.poolsight.testkit.sim.Scrape;
import java.util.List;
import java.util.Map;

/** The usual rules for a connection pool. Both leave the request threads alone. */
abstract class Baseline implements Policy {
  private static final int WINDOW_MINUTES = 5;

  private final Decoders decoders = new Decoders();
  private final UtilisationRule readings = new UtilisationRule();
  private int size = Week.CONFIGURED_CONNECTIONS;

  /** The next size, from one minute's means for one replica. */
  abstract int next(int present, double busy, double waiting);

  @Override
  public Map<String, Size> advise(List<Scrape> scrapes) {
    readings.restart();
    scrapes.forEach(scrape -> decoders.decode(scrape.bytes(), scrape.timeMillis(), readings));
    double busy = readings.busyConnections() / Week.REPLICAS;
    double waiting = readings.waitingForConnections() / Week.REPLICAS;
    size = Math.max(1, Math.min(Week.CONFIGURED_THREADS, next(size, busy, waiting)));
    return Map.of(Week.DB, new Size(size, true, ""));
  }

  /** Every five minutes: the mean connections in use, over 70%. */
  static final class LittlesLaw extends Baseline {
    private int minutes;
    private double busyMinutes;

    @Override
    public String name() {
      return "Little's law with a margin";
    }

    @Override
    int next(int present, double busy, double waiting) {
      busyMinutes += busy;
      if (++minutes % WINDOW_MINUTES != 0) {
        return present;
      }
      int size = (int) Math.ceil(busyMinutes / WINDOW_MINUTES / 0.7);
      busyMinutes = 0;
      return size;
    }
  }

  /** A quarter more after a minute with a caller waiting; one less after five with hardly any. */
  static final class GrowOnWait extends Baseline {
    private int calmMinutes;

    @Override
    public String name() {
      return "grow when callers wait";
    }

    @Override
    int next(int present, double busy, double waiting) {
      calmMinutes = waiting < 0.1 ? calmMinutes + 1 : 0;
      if (waiting >= 1) {
        return (int) Math.ceil(present * 1.25);
      }
      return calmMinutes > 0 && calmMinutes % WINDOW_MINUTES == 0 ? present - 1 : present;
    }
  }
}
