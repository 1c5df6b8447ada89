package dev.poolsight.agent.recognise;

import dev.poolsight.agent.decode.Sample;
import java.util.List;

/**
 * Facts of one replica that were read together, usually one scrape: the repartition record.
 *
 * @param processStartMillis for a replica without a label, when the process behind these facts
 *     started; {@code Sample.NO_TIME} when they do not show it
 */
public record FactBatch(
    Target target, long arrivalMillis, long processStartMillis, List<Fact> facts) {

  public FactBatch {
    facts = List.copyOf(facts);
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
