package dev.poolsight.system.formats;

import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.decode.Decoders;
import dev.poolsight.agent.decode.Sample;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.result.ServiceResult;
import dev.poolsight.agent.source.SourceOptions;
import dev.poolsight.agent.source.SourceSink;
import dev.poolsight.agent.source.Sources;
import dev.poolsight.agent.track.Analysis;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;

/** Runs every stage in memory on one service's input, and keeps the samples that went in. */
final class Analyses implements SourceSink {
  final List<Sample> samples = new ArrayList<>();
  final List<String> drops = new ArrayList<>();
  private final Analysis analysis;

  Analyses(Config config) {
    analysis = new Analysis(config, this);
  }

  Analyses source(String source, String... flags) {
    SourceOptions options = CommandLine.populateCommand(new SourceOptions(), flags);
    Sources.read(List.of(source), options, this, new PrintWriter(Writer.nullWriter()));
    return this;
  }

  Analyses records(List<byte[]> records) {
    Decoders decoders = new Decoders();
    records.forEach(record -> decoders.decode(record, 0, this));
    return this;
  }

  ServiceReport report() {
    List<ServiceResult> results = analysis.results();
    assertThat(results).hasSize(1);
    return results.get(0).report();
  }

  /** NaN when there is no estimate. */
  static double saturation(ServiceReport report) {
    var saturation = report.saturationThroughputPerSecond();
    return saturation == null ? Double.NaN : saturation.estimate();
  }

  @Override
  public void begin(String sourceName) {
    analysis.begin(sourceName);
  }

  @Override
  public boolean wants(String name) {
    return analysis.wants(name);
  }

  @Override
  public void accept(Sample sample) {
    samples.add(sample);
    analysis.accept(sample);
  }

  @Override
  public void dropped(String cause, String detail) {
    drops.add(cause + ": " + detail);
  }
}
