package dev.poolsight.agent.decode;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.luben.zstd.Zstd;
import dev.poolsight.agent.decode.wire.Limits;
import dev.poolsight.testkit.wire.Exposition;
import dev.poolsight.testkit.wire.Wire;
import java.io.IOException;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.xerial.snappy.Snappy;

class BadInputTest {
  private static void assertRefused(byte[] record, String reason) {
    Collected sink = new Collected();
    assertThatThrownBy(() -> sink.decode(record))
        .isInstanceOfSatisfying(
            UndecodableException.class, e -> assertThat(e.reason()).isEqualTo(reason));
    assertThat(sink.samples).isEmpty();
    assertThat(sink.causes).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          m{a="1" 2 | bad_line
          m{a=1} 2 | bad_line
          m{a="1"} 1,5 | bad_value
          m{a="1"} 1d | bad_value
          m{a="1"} | bad_value
          m 1 soon | bad_timestamp
          m 1 -5 | bad_timestamp
          m 1 2 3 | bad_line
          <html> | bad_line
          m,tag x=1 | bad_line
          m x=1.2.3 | bad_value
          m x=1 soon | bad_timestamp
          {"name":"m","labels":{},"value":"x"} | bad_value
          {"name":"m","labels":{},"value":"1","timestamp":"today"} | bad_timestamp
          {"name":"m","labels":{"a": | bad_json
          {"name":"m","lab | bad_json
          {"level":"INFO"} | unknown_format
          """)
  void aBadLineCostsOnlyItself(String line, String cause) {
    Collected got = Collected.record("before 1\n" + line + "\nafter 2\n");
    assertThat(got.lines()).containsExactly("before{} 1.0", "after{} 2.0");
    assertThat(got.causes).containsExactly(cause);
  }

  @Test
  void aBadFirstLineAndABadFieldCostOnlyThemselves() {
    Collected got = Collected.record("$ curl localhost\nm a=1x,b=2\n");
    assertThat(got.lines()).containsExactly("m_b{} 2.0");
    assertThat(got.causes).containsExactly("unknown_format", "bad_value");
  }

  @Test
  void aBrokenPrettyDocumentCountsOnce() {
    String document = "{\n  \"name\": \"m\",\n  \"fields\": {\n    \"value\": %s\n  }\n}\n";
    Collected got =
        Collected.record(
            document.formatted(1) + document.formatted("oops") + document.formatted(3));
    assertThat(got.lines()).containsExactly("m{} 1.0", "m{} 3.0");
    assertThat(got.causes).containsExactly("bad_json");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          `` | empty
          `  ` | empty
          hello there | unknown_format
          2026-03-01 INFO started | unknown_format
          {"a":1} | unknown_format
          [1,2] | unknown_format
          {"a":nope} | bad_json
          {"resourceMetrics":[ | cut_off
          """)
  void aRecordOfNoUseIsRefusedWithAReason(String record, String reason) {
    assertRefused(record.getBytes(UTF_8), reason);
  }

  @Test
  void jsonInALegacyCodePageIsSaidToBeSo() {
    byte[] latin = "{\n\"name\": \"é m\"\n}".getBytes(ISO_8859_1);
    assertThatThrownBy(() -> Collected.record(latin))
        .hasMessageContainingAll("line 2", "not UTF-8");
  }

  @Test
  void randomBytesAreNeverMetrics() {
    Random random = new Random(5);
    Decoders decoders = new Decoders();
    for (int i = 0; i < 2000; i++) {
      byte[] junk = new byte[20 + random.nextInt(2000)];
      random.nextBytes(junk);
      assertThatThrownBy(() -> decoders.decode(junk, 0, new Collected()))
          .isInstanceOf(UndecodableException.class);
    }
  }

  @Test
  void cutOffProtobufKeepsItsWholeResources() {
    byte[] one =
        Wire.OTLP_COLLECTOR.encode(Exposition.parse("a{p=\"x\"} 1 1800000000000\n")).get(0);
    assertRefused(Arrays.copyOf(one, one.length - 3), "bad_protobuf");
    byte[] oneAndAPart = Arrays.copyOf(one, one.length + 9);
    System.arraycopy(one, 0, oneAndAPart, one.length, 9);
    Collected got = Collected.record(oneAndAPart);
    assertThat(got.lines()).containsExactly("a{p=x} 1.0");
    assertThat(got.causes).containsExactly("bad_protobuf");
  }

  @Test
  void sizeIsLimitedBeforeAndAfterDecompression() throws IOException {
    byte[] huge = new byte[Limits.RECORD_BYTES + 1];
    assertRefused(huge, "too_large");
    assertRefused(Collected.gzip(huge), "too_large");
    assertRefused(Zstd.compress(huge), "too_large");
    assertRefused(Snappy.compress(huge), "too_large");
    assertRefused(Arrays.copyOf(Collected.gzip("a 1\n".getBytes(UTF_8)), 12), "bad_compression");
  }

  @Test
  void jsonIsLimitedInDepthAndValues() {
    assertRefused("{\"a\":".repeat(100_000).getBytes(UTF_8), "too_deep");
    assertRefused(("{\"a\":[" + "0,".repeat(Limits.VALUES) + "0]}").getBytes(UTF_8), "too_large");
  }

  @Test
  void labelsAndNamesAreLimited() {
    String labels = IntStream.range(0, 256).mapToObj(i -> "l" + i + "=\"v\"").collect(joining(","));
    Collected got =
        Collected.record(
            "a{" + labels + "} 1\nb{" + labels + ",more=\"v\"} 1\n" + "c".repeat(1025) + " 1\n");
    assertThat(got.samples).singleElement().satisfies(s -> assertThat(s.labels()).hasSize(256));
    assertThat(got.causes).containsExactly("too_many_labels", "too_large");
  }

  @Test
  void escapesDoNotMakeAQuotationLong() {
    Collected got = Collected.record("a{b=\"c\"} 1" + "\u007f".repeat(200) + "\n");
    assertThat(got.details).singleElement().asString().hasSizeLessThan(300);
  }

  @Test
  void whatIsQuotedIsShortAndHasNoControlCharacters() {
    Collected got = Collected.record("a 1\n\u001b[2J" + "x".repeat(5000) + "\n");
    assertThat(got.details)
        .singleElement()
        .asString()
        .hasSizeLessThan(200)
        .doesNotContain("\u001b");
  }
}
