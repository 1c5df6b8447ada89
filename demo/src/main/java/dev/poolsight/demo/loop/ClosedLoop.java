package dev.poolsight.demo.loop;

import dev.poolsight.demo.load.LoadGenerator;
import dev.poolsight.demo.load.Tally;
import dev.poolsight.demo.service.ServiceProcess;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;

/**
 * Overloads a service that follows advice, and notes each change of its sizes. It sets no size
 * itself: they change only through the advice topic and the service's own resizer.
 */
public final class ClosedLoop implements AutoCloseable {
  /** The one agent setting that is shortened, so that a run takes minutes. */
  public static final int HOLD_SECONDS = 20;

  private static final int MAX_OPEN_REQUESTS = 200;
  private static final double RAMP_FROM_SHARE = 0.2;

  /** Pools that are resized at the same time count as one change. */
  public record Change(int second, Map<String, Integer> from, Map<String, Integer> to) {
    public String describe() {
      return to.keySet().stream()
          .filter(pool -> !Objects.equals(to.get(pool), from.get(pool)))
          .map(pool -> pool + " from " + from.get(pool) + " to " + to.get(pool))
          .collect(Collectors.joining(", "));
    }

    public boolean growsAPool() {
      return to.entrySet().stream()
          .anyMatch(pool -> pool.getValue() > from.getOrDefault(pool.getKey(), 0));
    }
  }

  private final Scenario scenario;
  private final ServiceProcess service;
  private final int rampSeconds;
  private final LoadGenerator load;
  private final List<Change> changes = new ArrayList<>();
  private Map<String, Integer> sizes;
  private int second;

  public ClosedLoop(Scenario scenario, ServiceProcess service, int rampSeconds) throws IOException {
    this.scenario = scenario;
    this.service = service;
    this.rampSeconds = rampSeconds;
    sizes = scenario.spec().sizes();
    load = new LoadGenerator(service.port(), MAX_OPEN_REQUESTS, scenario.name().hashCode());
  }

  public static String agentConfig() {
    return "damping: {hold_seconds: " + HOLD_SECONDS + "}";
  }

  /** Lets time pass: load ramps up to the first capacity, then jumps to its full rate. */
  public Tally run(int seconds) throws IOException, InterruptedException {
    Tally before = load.tally();
    for (int end = second + seconds; second < end; ) {
      load.setRate(rate());
      Thread.sleep(1000);
      second++;
      Map<String, Integer> now = service.sizes();
      if (!now.equals(sizes)) {
        changes.add(new Change(second, sizes, now));
        sizes = now;
      }
    }
    return load.tally().since(before);
  }

  /** Sets sizes by hand, once advice has stopped, and measures under the same load. */
  public Tally tryByHand(Map<String, Integer> tried, Duration settle, Duration measure)
      throws IOException, InterruptedException {
    service.resize(tried);
    Thread.sleep(settle.toMillis());
    return load.measure(measure);
  }

  public List<Change> changes() {
    return List.copyOf(changes);
  }

  public Map<String, Integer> sizes() {
    return sizes;
  }

  private double rate() {
    if (second >= rampSeconds) {
      return scenario.offeredPerSecond();
    }
    double share = RAMP_FROM_SHARE + (1 - RAMP_FROM_SHARE) * second / rampSeconds;
    return share * scenario.rampToPerSecond();
  }

  @Override
  public void close() {
    load.close();
  }
}
