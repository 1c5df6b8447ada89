package dev.poolsight.agent.doctor;

import dev.poolsight.agent.window.MissingMetric;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What {@code doctor} found. Its JSON is the output of {@code --json}.
 *
 * @param formats the number of samples in each format
 */
public record Checkup(
    Map<String, Long> formats,
    List<Service> services,
    @Nullable List<Database> databases,
    Ignored ignored,
    List<Drop> dropped) {

  /**
   * One service.
   *
   * @param intervals the most that any replica has; 0 for a lone scrape
   * @param measures what is known of each process, apart from its pools
   */
  public record Service(
      String service,
      int replicas,
      int intervals,
      @Nullable Double intervalSeconds,
      List<String> measures,
      List<Pool> pools,
      @Nullable List<Call> calls,
      List<MissingMetric> gaps) {}

  /**
   * A target of calls.
   *
   * @param match with service, as in the services document
   * @param doubt why a target that looks like a known service is not matched
   */
  public record Call(
      String target, @Nullable String service, String match, @Nullable String doubt) {}

  /**
   * One database.
   *
   * @param gap what is missing, and how to supply it
   */
  public record Database(
      String instance,
      String kind,
      @Nullable String host,
      @Nullable Double cores,
      @Nullable Integer maxConnections,
      List<Client> clients,
      @Nullable String gap) {}

  /** A pool that a database follows. The match is as in the services document. */
  public record Client(String service, String pool, String match) {}

  /** The size is absent when it is unknown or has no bound. */
  public record Pool(
      String pool, String kind, @Nullable Integer size, boolean unbounded, List<String> measures) {}

  /**
   * What was read and has no use.
   *
   * @param poolLikeMetrics those of the metrics whose names suggest a pool
   * @param processesWithoutPools services with neither a pool nor a request timer
   * @param unmatchedContainerSamples samples of containers in which no known replica runs
   * @param draftCatalogue YAML that would read the gauges which are named like a pool's
   */
  public record Ignored(
      int metrics,
      long samples,
      List<String> poolLikeMetrics,
      List<String> processesWithoutPools,
      int unmatchedContainerSamples,
      @Nullable String draftCatalogue) {}

  /** Input that could not be used, by cause. */
  public record Drop(String cause, long count, String example) {}
}
