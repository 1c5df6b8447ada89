package dev.poolsight.testkit.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.poolsight.testkit.wire.Exposition.Family;
import dev.poolsight.testkit.wire.Exposition.Line;
import java.math.BigDecimal;
import java.util.StringJoiner;

/** Prometheus text and OpenMetrics, with a time on every sample. */
final class TextEncoder {
  private TextEncoder() {}

  static byte[] prometheus(Exposition scrape) {
    return text(scrape, Long.toString(scrape.timeMillis()), false).getBytes(UTF_8);
  }

  static byte[] openMetrics(Exposition scrape) {
    String seconds = BigDecimal.valueOf(scrape.timeMillis(), 3).toPlainString();
    return (text(scrape, seconds, true) + "# EOF\n").getBytes(UTF_8);
  }

  static String number(double value) {
    return Double.isInfinite(value) ? (value > 0 ? "+Inf" : "-Inf") : Double.toString(value);
  }

  private static String text(Exposition scrape, String time, boolean openMetrics) {
    StringBuilder text = new StringBuilder();
    for (Family family : scrape.families()) {
      String name = family.name();
      String type = family.type();
      if (openMetrics) {
        name = type.equals("counter") ? name.replaceFirst("_total$", "") : name;
        type = type.equals("untyped") ? "unknown" : type;
      }
      if (!family.help().isEmpty()) {
        text.append("# HELP ").append(name).append(' ').append(family.help()).append('\n');
      }
      text.append("# TYPE ").append(name).append(' ').append(type).append('\n');
      for (Line line : family.lines()) {
        StringJoiner labels = new StringJoiner(",", "{", "}").setEmptyValue("");
        line.labels().forEach((key, value) -> labels.add(key + "=\"" + escape(value) + '"'));
        text.append(line.name()).append(labels).append(' ').append(number(line.value()));
        text.append(' ').append(time).append('\n');
      }
    }
    return text.toString();
  }

  private static String escape(String value) {
    return value.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n");
  }
}
