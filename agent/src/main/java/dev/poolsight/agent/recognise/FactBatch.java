package dev.poolsight.agent.recognise;

import dev.poolsight.agent.decode.Sample;
import java.util.List;
import java.util.Map;

/**
 * Facts of one replica that were read together, usually one scrape: the repartition record.
 *
 * @param processStartMillis for a replica without a label, when the process behind these facts
 *     started; {@code Sample.NO_TIME} when they do not show it
 * @param endpoints the names of the request timer's series, by their {@link Fact#labels}
 */
public record FactBatch(
    Target target,
    long arrivalMillis,
    long processStartMillis,
    List<Fact> facts,
    Map<Integer, String> endpoints) {
  public FactBatch {
    endpoints = Map.copyOf(endpoints);
    facts = List.copyOf(facts);
  }

  /** A batch of some of these facts. */
  public FactBatch part(List<Fact> some) {
    return new FactBatch(target, arrivalMillis, processStartMillis, some, endpoints);
  }

  public String service() {
    return target.service();
  }

  public String replica() {
    return target.replica();
  }

  /** The latest time among the facts, on the replica's own clock. */
  public long newestMillis() {
    long newest = Sample.NO_TIME;
    // Indexed: an iterator for each call costs time in a backlog.
    for (int i = 0; i < facts.size(); i++) {
      newest = Math.max(newest, facts.get(i).timeMillis());
    }
    return newest;
  }
}
