package dev.poolsight.agent.decode;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.agent.decode.file.StreamDecoder;
import dev.poolsight.agent.source.SourceSink;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.zip.GZIPOutputStream;

/** A sink that keeps everything, for tests to look at. */
public final class Collected implements SourceSink {
  static final long ARRIVAL_MILLIS = 1_700_000_000_777L;

  public final List<Sample> samples = new ArrayList<>();
  public final List<String> causes = new ArrayList<>();
  public final List<String> details = new ArrayList<>();

  /** The source name of each sample. */
  public final List<String> sources = new ArrayList<>();

  Format format;
  private final Predicate<String> wanted;
  private String source = "";

  public Collected() {
    this(name -> true);
  }

  public Collected(Predicate<String> wanted) {
    this.wanted = wanted;
  }

  static Collected record(String text) {
    return record(text.getBytes(UTF_8));
  }

  static Collected record(byte[] bytes) {
    return new Collected().decode(bytes);
  }

  static Collected file(byte[] bytes) {
    Collected sink = new Collected();
    try {
      new StreamDecoder(sink, new DumpMarks() {}).decode(new ByteArrayInputStream(bytes));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return sink;
  }

  public static byte[] gzip(byte[] plain) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(bytes)) {
      out.write(plain);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  Collected decode(byte[] bytes) {
    format = new Decoders().decode(bytes, ARRIVAL_MILLIS, this);
    return this;
  }

  /** Each sample as "name{key=value} 1.0". */
  public List<String> lines() {
    return samples.stream().map(s -> s.name() + s.labels() + " " + s.value()).toList();
  }

  public List<Sample> named(String name) {
    return samples.stream().filter(sample -> sample.name().equals(name)).toList();
  }

  public Sample only(String name) {
    assertThat(named(name)).hasSize(1);
    return named(name).get(0);
  }

  @Override
  public void begin(String sourceName) {
    source = sourceName;
  }

  @Override
  public boolean wants(String name) {
    return wanted.test(name);
  }

  @Override
  public void accept(Sample sample) {
    samples.add(sample);
    sources.add(source);
  }

  @Override
  public void dropped(String cause, String detail) {
    causes.add(cause);
    details.add(detail);
  }
}
