package dev.poolsight.agent.decode;

/** All of a {@link Sample} but its name and value: what the parts of one timer have in common. */
record Point(
    Format format,
    Labels resource,
    Labels labels,
    long timeMillis,
    long startMillis,
    boolean delta,
    String unit) {

  /** A point of a format that knows only labels and a time. */
  static Point plain(Format format, Labels labels, long timeMillis) {
    return new Point(format, Labels.NONE, labels, timeMillis, Sample.NO_TIME, false, "");
  }

  Point labelled(String key, String value) {
    return new Point(
        format, resource, labels.with(key, value), timeMillis, startMillis, delta, unit);
  }

  Point asDelta() {
    return new Point(format, resource, labels, timeMillis, startMillis, true, unit);
  }

  Point asLevel() {
    return new Point(format, resource, labels, timeMillis, startMillis, false, unit);
  }

  Point in(String newUnit) {
    return new Point(format, resource, labels, timeMillis, startMillis, delta, newUnit);
  }
}
