package dev.poolsight.agent.config;

/** The stretch of time that a fit looks at. */
public record WindowConfig(
    @Setting(
            value = "Its length. With slow scrapes it stretches to hold five intervals.",
            byDefault = "300",
            min = 10,
            max = 86_400)
        double seconds) {

  public long millis() {
    return Math.round(seconds * 1000);
  }
}
