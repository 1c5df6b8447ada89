package dev.poolsight.agent.decode;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.luben.zstd.Zstd;
import com.google.protobuf.TextFormat;
import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.decode.prometheus.QueryResponse;
import dev.poolsight.agent.decode.wire.Limits;
import dev.poolsight.agent.source.SourceOptions;
import dev.poolsight.agent.source.Sources;
import dev.poolsight.testkit.wire.Exposition;
import dev.poolsight.testkit.wire.OtlpJsonEncoder;
import dev.poolsight.testkit.wire.Wire;
import io.opentelemetry.proto.metrics.v1.MetricsData;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.xerial.snappy.Snappy;

/**
 * The Jazzer targets, which {@code agent/fuzz} runs. Formats are detected from the bytes, so a
 * target is a way in together with seeds that lead to one decoder.
 */
public final class Fuzzer {
  enum Target {
    PROMETHEUS,
    INFLUX,
    OTLP_PROTOBUF,
    OTLP_JSON,
    TELEGRAF_JSON,
    ADAPTER_JSON,
    VECTOR_JSON,
    METRICBEAT_JSON,
    REMOTE_WRITE,
    QUERY_RESPONSE,
    FILES
  }

  private static final List<Exposition> SCRAPES =
      Exposition.parse(
          """
          # TYPE c_total counter
          c_total{a="x\\"y"} 1.5E3 1800000000000
          c_total{a="x\\"y"} 2.5E3 1800000005000
          # TYPE h histogram
          h_bucket{le="0.5"} 1 1800000005000
          h_bucket{le="+Inf"} 2 1800000005000
          h_count 2 1800000005000
          h_sum 0.7 1800000005000
          # TYPE s_seconds summary
          s_seconds{quantile="0.5"} NaN 1800000005000
          s_seconds_count 2 1800000005000
          s_seconds_sum 0.7 1800000005000
          """);
  private static final String EXPONENTIAL =
      """
      resource_metrics { scope_metrics { metrics { name: 'e' exponential_histogram {
      aggregation_temporality: 1 data_points { count: 9 sum: 2 scale: -1 zero_count: 1
      attributes { key: 'k' value { int_value: 3 } } positive { offset: -2 bucket_counts: [3, 4] }
      } } } } }
      """;
  private static final String DUMP =
      "# TYPE a counter\na_total 5\nprocess_start_time_seconds 1.7e9\nprocess_uptime_seconds 9\n";

  /** Lives across inputs, as on a real topic, so that its caches fill. */
  private static final Decoders WARM = new Decoders();

  private static Target target = Target.PROMETHEUS;

  private Fuzzer() {}

  /** Writes each target's seeds under the folder given, and prints the targets. */
  public static void main(String[] args) throws IOException {
    for (Target each : Target.values()) {
      String name = each.name().toLowerCase(Locale.ROOT);
      Path dir = Files.createDirectories(Path.of(args[0], name));
      List<byte[]> seeds = seeds(each);
      for (int i = 0; i < seeds.size(); i++) {
        Files.write(dir.resolve("seed-" + i), seeds.get(i));
      }
      System.out.println(name);
    }
  }

  public static void fuzzerInitialize(String[] args) {
    target = Target.valueOf(args[0].toUpperCase(Locale.ROOT));
  }

  public static void fuzzerTestOneInput(byte[] input) {
    switch (target) {
      case FILES -> file(input);
      case QUERY_RESPONSE -> queryResponse(input);
      default -> record(input);
    }
  }

  /** A record is decoded or refused whole, and what came before it makes no difference. */
  static void record(byte[] input) {
    Collected cold = decode(new Decoders(), input);
    Collected warm = decode(WARM, input);
    check(cold.samples.equals(warm.samples) && cold.causes.equals(warm.causes), "a cache shows");
    checkSamples(cold);
  }

  private static Collected decode(Decoders decoders, byte[] input) {
    Collected sink = new Collected(Fuzzer::isWanted);
    try {
      decoders.decode(input, 1, sink);
    } catch (UndecodableException e) {
      check(sink.samples.isEmpty() && sink.causes.isEmpty(), "refused after it was used");
      sink.dropped(e.reason(), e.getMessage());
    }
    return sink;
  }

  private static void file(byte[] input) {
    Collected sink = new Collected(Fuzzer::isWanted);
    System.setIn(new ByteArrayInputStream(input));
    try {
      Sources.read(List.of("-"), new SourceOptions(), sink, new PrintWriter(Writer.nullWriter()));
    } catch (BadInputException e) {
      sink.dropped("refused", e.getMessage());
    }
    checkSamples(sink);
  }

  private static void queryResponse(byte[] input) {
    Collected sink = new Collected(Fuzzer::isWanted);
    try {
      QueryResponse.parse(input).samplesAfter(0, sink);
    } catch (UndecodableException e) {
      sink.dropped(e.reason(), e.getMessage());
    }
    checkSamples(sink);
  }

  private static void checkSamples(Collected sink) {
    for (Sample sample : sink.samples) {
      check(sink.wants(sample.name()) && !sample.name().contains("."), "an unwanted name");
      check(sample.timeMillis() >= 0 && sample.timeMillis() <= 1e14, "an impossible time");
      check(sample.labels().size() <= Limits.LABELS, "too many labels");
      check(!sample.labels().containsValue(""), "an empty label");
    }
    for (String detail : sink.details) {
      check(detail.length() < 500, "a long message");
      check(detail.chars().noneMatch(Character::isISOControl), "a control character");
    }
  }

  private static boolean isWanted(String name) {
    return !name.contains("u");
  }

  private static void check(boolean holds, String otherwise) {
    if (!holds) {
      throw new AssertionError(otherwise);
    }
  }

  private static List<byte[]> seeds(Target each) throws IOException {
    MetricsData exponential = TextFormat.parse(EXPONENTIAL, MetricsData.class);
    List<byte[]> seeds = new ArrayList<>();
    switch (each) {
      case PROMETHEUS -> {
        add(seeds, Wire.PROMETHEUS_TEXT, Wire.OPENMETRICS);
        add(seeds, "{\"a.b\",\"c.d\"=\"e\"} 1 # {t=\"1\"} 2\n");
      }
      case INFLUX -> {
        add(seeds, Wire.TELEGRAF_V1, Wire.TELEGRAF_V2, Wire.INFLUX_MICROMETER);
        add(seeds, "m\\ x,t=a\\,b s=\"x y\",b=t,n=3i\n");
      }
      case OTLP_PROTOBUF -> {
        add(seeds, Wire.OTLP_COLLECTOR, Wire.OTLP_MICROMETER_DELTA);
        seeds.add(exponential.toByteArray());
      }
      case OTLP_JSON -> {
        add(seeds, Wire.OTLP_COLLECTOR_JSON, Wire.OTLP_MICROMETER_DELTA_JSON);
        seeds.addAll(OtlpJsonEncoder.encode(List.of(exponential)));
      }
      case TELEGRAF_JSON -> {
        add(seeds, Wire.TELEGRAF_V1_JSON, Wire.TELEGRAF_V2_JSON);
        add(seeds, "{\"metrics\":[{\"name\":\"m\",\"fields\":{\"a\":1}}]}");
      }
      case ADAPTER_JSON -> add(seeds, Wire.KAFKA_ADAPTER);
      case VECTOR_JSON -> {
        add(seeds, Wire.VECTOR);
        add(
            seeds,
            """
            {"metric":{"name":"d","namespace":"n","tags":{"a":["b",null]},"kind":"incremental",
            "distribution":{"samples":[{"value":1,"rate":2}]}}}
            """);
      }
      case METRICBEAT_JSON -> {
        add(seeds, Wire.METRICBEAT);
        add(
            seeds,
            """
            {"@timestamp":1,"prometheus":{"a":{"counter":1},"h":{"histogram":{}},"n":{"label":{},"b":1}}}
            """);
      }
      case REMOTE_WRITE -> {
        add(seeds, Wire.REMOTE_WRITE_1, Wire.REMOTE_WRITE_2);
        for (byte[] block : List.copyOf(seeds)) {
          seeds.addAll(List.of(Snappy.uncompress(block), Zstd.compress(Snappy.uncompress(block))));
        }
      }
      case QUERY_RESPONSE ->
          add(
              seeds,
              """
              {"status":"success","warnings":["w"],"data":{"result":[{"metric":{"__name__":"a","b":"c"},
              "values":[[1.5,"2"]],"histograms":[[2,{"count":"1","sum":"2"}]]}]}}
              """);
      case FILES -> {
        add(seeds, DUMP + DUMP.replace('9', '8').strip());
        add(seeds, "HTTP/1.1 200 OK\r\nDate: Fri, 15 Jan 2027 08:00:00 GMT\r\n\r\na 1\na 2\n");
        add(seeds, "[\n  {\n    \"name\": \"m\",\n    \"fields\": {\"a\": 1}\n  }\n]");
        seeds.add(Collected.gzip(DUMP.getBytes(StandardCharsets.UTF_16)));
        byte[] otlp = exponential.toByteArray();
        seeds.add(ByteBuffer.allocate(4 + otlp.length).putInt(otlp.length).put(otlp).array());
      }
    }
    return seeds;
  }

  private static void add(List<byte[]> seeds, Wire... wires) {
    for (Wire wire : wires) {
      seeds.addAll(wire.encode(SCRAPES));
    }
  }

  private static void add(List<byte[]> seeds, String text) {
    seeds.add(text.getBytes(UTF_8));
  }
}
