package dev.poolsight.agent.decode;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.luben.zstd.Zstd;
import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.decode.file.TextFiles;
import dev.poolsight.agent.decode.wire.Limits;
import dev.poolsight.testkit.wire.Exposition;
import dev.poolsight.testkit.wire.Wire;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SavedFilesTest {
  private static final String HEADERS =
      "HTTP/1.1 302 Found\r\nLocation: /m\r\n\r\nHTTP/2 200 \r\ncontent-length: 9\r\n\r\n";
  private static final List<Exposition> SCRAPES =
      Exposition.parse(
          "a{p=\"x\"} 1 1800000000000\na{p=\"x\"} 2 1800000005000\na{p=\"x\"} 3 1800000010000\n");

  @TempDir Path dir;

  private static List<byte[]> waysToSave(String text) {
    List<byte[]> files = new ArrayList<>();
    for (String charset : List.of("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE")) {
      for (String form :
          List.of(text, text.replace("\n", "\r\n"), text.replace('\n', '\r'), HEADERS + text)) {
        for (String mark : List.of("", "\uFEFF")) {
          byte[] plain = (mark + form).getBytes(Charset.forName(charset));
          files.addAll(List.of(plain, Collected.gzip(plain), Zstd.compress(plain)));
        }
      }
    }
    files.add(Collected.gzip(Collected.gzip(text.getBytes(UTF_8))));
    return files;
  }

  @Test
  void metricsReadTheSameHoweverTheyWereSaved() {
    for (String text :
        List.of(
            "# TYPE a gauge\na{p=\"é😀\"} 1.5\n",
            "a,p=é😀 gauge=1.5\n",
            "{\n  \"name\": \"a\",\n  \"tags\": {\"p\": \"é😀\"},\n  \"fields\": {\"gauge\": 1.5}\n}\n")) {
      for (byte[] file : waysToSave(text)) {
        assertThat(Collected.file(file).details).isEmpty();
        assertThat(Collected.file(file).lines()).containsExactly("a{p=é😀} 1.5");
      }
    }
  }

  @Test
  void aConfigReadsTheSameHoweverItWasSaved() throws IOException {
    String text = "name: é😀\nsize: 5\n";
    for (byte[] file : waysToSave(text)) {
      assertThat(TextFiles.read(Files.write(dir.resolve("c"), file))).isEqualTo(text);
    }
  }

  @Test
  void anUnreadableConfigIsExplained() throws IOException {
    assertExplained(dir.resolve("absent"), "no such file");
    assertExplained(dir, "is a directory");
    assertExplained(Files.write(dir.resolve("a"), "a: 1\nb: é\n".getBytes(ISO_8859_1)), "line 2");
    assertExplained(Files.writeString(dir.resolve("b"), "HTTP/1.1 404 Not Found\n\nno"), "404");
    byte[] gzip = Collected.gzip("size: 500\n".getBytes(UTF_8));
    assertExplained(
        Files.write(dir.resolve("c"), Arrays.copyOf(gzip, gzip.length - 10)), "cut off");
  }

  private static void assertExplained(Path file, String words) {
    assertThatThrownBy(() -> TextFiles.read(file))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(words);
  }

  @ParameterizedTest
  @EnumSource
  void recordsOfAnyFormatCanBeFramedAndACutFrameCostsOnlyItself(Wire wire) {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    for (byte[] record : wire.encode(SCRAPES)) {
      file.writeBytes(ByteBuffer.allocate(4).putInt(record.length).array());
      file.writeBytes(record);
    }
    assertThat(Collected.file(file.toByteArray()).samples)
        .extracting(Sample::value)
        .endsWith(2.0, 3.0);
    Collected cut = Collected.file(Arrays.copyOf(file.toByteArray(), file.size() - 2));
    assertThat(cut.samples).extracting(Sample::value).endsWith(2.0);
    assertThat(cut.causes).containsExactly("cut_off");
  }

  @Test
  void jsonDocumentsMayStraddleChunksInAnyLayout() {
    String pretty = "  {\n    \"name\": \"a\",\n    \"fields\": {\n      \"gauge\": %d\n    }\n  }";
    List<String> documents = IntStream.range(0, 12_000).mapToObj(i -> pretty.formatted(i)).toList();
    List<String> compact =
        documents.stream().map(d -> d.replace(" ", "").replace("\n", "")).toList();
    for (String file :
        List.of(
            String.join("\n", documents),
            "[\n" + String.join(",\n", documents) + "\n]\n",
            "{\"metrics\": [\n" + String.join(",\n", documents) + "\n]}\n",
            String.join("\n", compact),
            String.join("", compact),
            "[" + String.join(",", compact) + "]")) {
      Collected got = Collected.file(file.getBytes(UTF_8));
      assertThat(got.details).isEmpty();
      assertThat(got.samples.stream().mapToInt(sample -> (int) sample.value()).toArray())
          .isEqualTo(IntStream.range(0, 12_000).toArray());
    }
  }

  @Test
  void cutOffGzipGivesItsWholeLinesOnly() {
    StringBuilder text = new StringBuilder();
    IntStream.range(0, 5000).forEach(i -> text.append("a ").append(1_000_000 + i).append('\n'));
    byte[] gzip = Collected.gzip(text.toString().getBytes(UTF_8));
    for (int length = gzip.length / 2; length < gzip.length / 2 + 20; length++) {
      Collected got = Collected.file(Arrays.copyOf(gzip, length));
      assertThat(got.samples).hasSizeGreaterThan(2000).allMatch(s -> s.value() >= 1_000_000);
      assertThat(got.causes).containsExactly("cut_off");
    }
  }

  @Test
  void anOverlongLineIsSteppedOver() {
    String text = "a 1\n" + "x".repeat(Limits.RECORD_BYTES + 5) + "\nb 2\n";
    Collected got = Collected.file(text.getBytes(UTF_8));
    assertThat(got.lines()).containsExactly("a{} 1.0", "b{} 2.0");
    assertThat(got.causes).containsExactly("too_large");
  }

  @Test
  void joinedOtlpRequestsMayExceedTheLimitOfOneRecord() {
    Exposition big = SCRAPES.get(0).labelled("pad", "x".repeat(1_000_000));
    byte[] request = Wire.OTLP_COLLECTOR.encode(List.of(big)).get(0);
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    IntStream.range(0, 40).forEach(i -> file.writeBytes(request));
    assertThat(Collected.file(file.toByteArray()).samples).hasSize(40);
  }
}
