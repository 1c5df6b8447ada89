package dev.poolsight.testkit.sim;

import java.nio.charset.StandardCharsets;

/** One replica's Prometheus text, each sample with a timestamp. On Kafka it is one record. */
public record Scrape(String instance, long timeMillis, String text) {
  public byte[] bytes() {
    return text.getBytes(StandardCharsets.UTF_8);
  }
}
