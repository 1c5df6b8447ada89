package dev.poolsight.agent.decode.wire;

import dev.poolsight.agent.decode.Format;
import dev.poolsight.agent.decode.Sample;

/** All of a {@link Sample} but its name and value: what the parts of one timer have in common. */
public record DataPoint(
    Format format,
    Labels resource,
    Labels labels,
    long timeMillis,
    long startMillis,
    boolean delta,
    String unit) {

  /** A point of a format that knows only labels and a time. */
  public static DataPoint plain(Format format, Labels labels, long timeMillis) {
    return new DataPoint(format, Labels.NONE, labels, timeMillis, Sample.NO_TIME, false, "");
  }

  public DataPoint labelled(String key, String value) {
    return new DataPoint(
        format, resource, labels.with(key, value), timeMillis, startMillis, delta, unit);
  }

  public DataPoint asDelta() {
    return new DataPoint(format, resource, labels, timeMillis, startMillis, true, unit);
  }

  DataPoint asLevel() {
    return new DataPoint(format, resource, labels, timeMillis, startMillis, false, unit);
  }

  public DataPoint in(String newUnit) {
    return new DataPoint(format, resource, labels, timeMillis, startMillis, delta, newUnit);
  }
}
