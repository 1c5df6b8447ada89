package dev.poolsight.agent.decode;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An answer of the Prometheus HTTP API: a list of strings, a matrix of samples, or an error. */
public final class QueryResponse {
  private static final JsonFactory JSON = new JsonFactory();

  private record Series(Name name, Labels labels) {}

  private record Reading(Series series, long timeMillis, double value) {}

  private final int sizeBytes;
  private final List<String> strings = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private final List<Reading> readings = new ArrayList<>();
  private final List<UndecodableException> faults = new ArrayList<>();
  private String status = "";
  private String error = "";

  private QueryResponse(int sizeBytes) {
    this.sizeBytes = sizeBytes;
  }

  /**
   * Reads a response body.
   *
   * @throws UndecodableException if it is not of this API
   */
  public static QueryResponse parse(byte[] body) {
    QueryResponse response = new QueryResponse(body.length);
    try (JsonParser json = JSON.createParser(body)) {
      json.nextToken();
      response.envelope(json);
    } catch (IOException e) {
      throw notPrometheus();
    }
    if (!response.status.equals("success") && !response.status.equals("error")) {
      throw notPrometheus();
    }
    return response;
  }

  public int sizeBytes() {
    return sizeBytes;
  }

  public @Nullable String error() {
    return status.equals("error") ? error : null;
  }

  public List<String> warnings() {
    return warnings;
  }

  /** The answer to a request for label values. */
  public List<String> strings() {
    return strings;
  }

  /** Hands on the samples later than the time, oldest first. */
  public void samplesAfter(long afterMillis, SampleSink sink) {
    Output out = new Output();
    out.redirect(sink, Sample.NO_TIME);
    faults.forEach(out::drop);
    readings.sort(Comparator.comparingLong(Reading::timeMillis));
    for (Reading reading : readings) {
      if (reading.timeMillis > afterMillis) {
        Point point =
            Point.plain(Format.PROMETHEUS_TEXT, reading.series.labels, reading.timeMillis);
        out.emit(reading.series.name, point, reading.value);
      }
    }
  }

  private void envelope(JsonParser json) throws IOException {
    expect(json, JsonToken.START_OBJECT);
    for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
      JsonToken token = json.nextToken();
      if (key.equals("status") && token.isScalarValue()) {
        status = json.getText();
      } else if (key.equals("error") && token.isScalarValue()) {
        error = json.getText();
      } else if (token == JsonToken.START_ARRAY && (key.equals("data") || key.equals("warnings"))) {
        while (json.nextToken() == JsonToken.VALUE_STRING) {
          (key.equals("data") ? strings : warnings).add(json.getText());
        }
        expect(json, JsonToken.END_ARRAY);
      } else if (key.equals("data") && token == JsonToken.START_OBJECT) {
        data(json);
      } else {
        json.skipChildren();
      }
    }
  }

  private void data(JsonParser json) throws IOException {
    for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
      if (json.nextToken() == JsonToken.START_ARRAY && key.equals("result")) {
        while (json.nextToken() == JsonToken.START_OBJECT) {
          series(json);
        }
        expect(json, JsonToken.END_ARRAY);
      } else {
        json.skipChildren();
      }
    }
  }

  private void series(JsonParser json) throws IOException {
    Series series = null;
    for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
      JsonToken token = json.nextToken();
      if (key.equals("metric") && token == JsonToken.START_OBJECT) {
        series = labels(json);
      } else if (series != null
          && token == JsonToken.START_ARRAY
          && (key.equals("values") || key.equals("histograms"))) {
        while (json.nextToken() == JsonToken.START_ARRAY) {
          pair(json, series);
        }
        expect(json, JsonToken.END_ARRAY);
      } else {
        json.skipChildren();
      }
    }
  }

  private @Nullable Series labels(JsonParser json) throws IOException {
    Labels.Builder labels = new Labels.Builder();
    String name = "";
    try {
      for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
        json.nextToken();
        if (key.equals("__name__")) {
          name = json.getText();
        } else {
          labels.put(key, json.getText());
        }
        json.skipChildren();
      }
      return new Series(new Name(name), labels.build());
    } catch (UndecodableException e) {
      faults.add(e);
      while (json.nextFieldName() != null) {
        json.nextToken();
        json.skipChildren();
      }
      return null;
    }
  }

  /** A time in seconds, then a value in a string or a native histogram. */
  private void pair(JsonParser json, Series series) throws IOException {
    json.nextToken();
    long timeMillis = Times.ofMillis(json.getDoubleValue() * 1000);
    if (json.nextToken() == JsonToken.START_OBJECT) {
      for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
        json.nextToken();
        if (key.equals("count") || key.equals("sum")) {
          Name part = key.equals("count") ? series.name.count() : series.name.sum();
          readings.add(
              new Reading(
                  new Series(part, series.labels), timeMillis, Numbers.parse(json.getText())));
        }
        json.skipChildren();
      }
    } else {
      readings.add(new Reading(series, timeMillis, Numbers.parse(json.getText())));
    }
    json.nextToken();
    expect(json, JsonToken.END_ARRAY);
  }

  private static void expect(JsonParser json, JsonToken token) {
    if (json.currentToken() != token) {
      throw notPrometheus();
    }
  }

  private static UndecodableException notPrometheus() {
    return new UndecodableException(Cause.UNKNOWN_FORMAT, "not an answer of the Prometheus API");
  }
}
