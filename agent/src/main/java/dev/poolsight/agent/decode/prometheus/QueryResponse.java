package dev.poolsight.agent.decode.prometheus;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.poolsight.agent.decode.Format;
import dev.poolsight.agent.decode.Sample;
import dev.poolsight.agent.decode.SampleSink;
import dev.poolsight.agent.decode.UndecodableException;
import dev.poolsight.agent.decode.wire.DataPoint;
import dev.poolsight.agent.decode.wire.DropCause;
import dev.poolsight.agent.decode.wire.Emitter;
import dev.poolsight.agent.decode.wire.Labels;
import dev.poolsight.agent.decode.wire.MetricName;
import dev.poolsight.agent.decode.wire.Numbers;
import dev.poolsight.agent.decode.wire.Timestamps;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** An answer of the Prometheus HTTP API: a list of strings, a matrix of samples, or an error. */
public record QueryResponse(
    String status, String error, List<String> warnings, @JsonSetter(nulls = Nulls.SET) Data data) {
  private static final JsonMapper JSON =
      JsonMapper.builder()
          .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
          .defaultSetterInfo(JsonSetter.Value.construct(Nulls.AS_EMPTY, Nulls.SKIP))
          .build();

  public QueryResponse {
    data = Objects.requireNonNullElse(data, Data.of(List.of()));
  }

  /** Label values, or the series of a query. */
  public record Data(List<String> strings, List<Series> result) {
    @JsonCreator(mode = JsonCreator.Mode.PROPERTIES)
    public Data {}

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    static Data of(List<String> strings) {
      return new Data(strings, List.of());
    }
  }

  record Series(Map<String, String> metric, List<Value> values, List<Histogram> histograms) {}

  @JsonFormat(shape = JsonFormat.Shape.ARRAY)
  record Value(double seconds, double number) {
    /** Parsed at once, since a large answer would not fit in memory as strings. */
    @JsonCreator
    static Value of(
        @JsonProperty("seconds") double seconds, @JsonProperty("number") String number) {
      return new Value(seconds, Numbers.parse(number));
    }
  }

  @JsonFormat(shape = JsonFormat.Shape.ARRAY)
  record Histogram(double seconds, @JsonSetter(nulls = Nulls.FAIL) Totals totals) {}

  record Totals(String count, String sum) {}

  record Reading(MetricName name, Labels labels, long timeMillis, double value) {
    static Reading of(MetricName name, Labels labels, double seconds, double value) {
      return new Reading(name, labels, Timestamps.ofMillis(seconds * 1000), value);
    }
  }

  /** Reads a response body, or throws {@link UndecodableException} if it is not of this API. */
  public static QueryResponse parse(byte[] body) {
    QueryResponse response;
    try {
      response = JSON.readValue(body, QueryResponse.class);
    } catch (IOException e) {
      response = null;
    }
    if (response == null || !response.status.matches("success|error")) {
      throw DropCause.UNKNOWN_FORMAT.fault("not an answer of the Prometheus API");
    }
    return response;
  }

  /** The series of several answers as one. */
  public static QueryResponse joined(List<QueryResponse> parts) {
    List<Series> all = parts.stream().flatMap(part -> part.data.result.stream()).toList();
    return new QueryResponse("success", "", List.of(), new Data(List.of(), all));
  }

  /** Hands on the samples later than the time, oldest first. */
  public void samplesAfter(long afterMillis, SampleSink sink) {
    Emitter out = new Emitter();
    out.redirect(sink, Sample.NO_TIME);
    List<Reading> readings = readings(out);
    readings.removeIf(reading -> reading.timeMillis <= afterMillis);
    emit(readings, out);
  }

  /** Hands on the samples of an answer that was saved, which may be one of {@code query_range}. */
  public static void emitSaved(JsonNode answer, Emitter out) {
    QueryResponse response;
    try {
      response = JSON.treeToValue(answer, QueryResponse.class);
    } catch (IOException e) {
      throw DropCause.BAD_JSON.fault("a malformed answer of the Prometheus API");
    }
    emit(RepeatedSteps.removed(response.readings(out)), out);
  }

  private List<Reading> readings(Emitter out) {
    List<Reading> readings = new ArrayList<>();
    for (Series series : data.result) {
      try {
        read(series, readings);
      } catch (UndecodableException e) {
        out.drop(e);
      }
    }
    readings.sort(Comparator.comparingLong(Reading::timeMillis));
    return readings;
  }

  private static void emit(List<Reading> readings, Emitter out) {
    for (Reading each : readings) {
      DataPoint point = DataPoint.plain(Format.PROMETHEUS_TEXT, each.labels, each.timeMillis);
      out.emit(each.name, point, each.value);
    }
  }

  private static void read(Series series, List<Reading> readings) {
    MetricName name = new MetricName(series.metric.getOrDefault("__name__", ""));
    Labels.Builder builder = new Labels.Builder();
    series.metric.forEach(builder::put);
    Labels labels = builder.put("__name__", "").build();
    for (Value value : series.values) {
      readings.add(Reading.of(name, labels, value.seconds, value.number));
    }
    for (Histogram each : series.histograms) {
      readings.add(
          Reading.of(name.count(), labels, each.seconds, Numbers.parse(each.totals.count)));
      readings.add(Reading.of(name.sum(), labels, each.seconds, Numbers.parse(each.totals.sum)));
    }
  }
}
