package dev.poolsight.agent.cli;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.advise.Adviser;
import dev.poolsight.agent.assess.Predictions;
import dev.poolsight.agent.assess.ServiceResult;
import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.config.ConfigLoader;
import dev.poolsight.agent.http.HtmlExport;
import dev.poolsight.agent.report.Json;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.source.SourceOptions;
import dev.poolsight.agent.source.SourceSink;
import dev.poolsight.agent.source.Sources;
import dev.poolsight.agent.track.Analysis;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ForkJoinPool;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "analyze",
    description = "Report on saved metrics, a live endpoint, or a past range in Prometheus.",
    sortOptions = false)
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class AnalyzeCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(
      arity = "1..*",
      paramLabel = "SOURCE",
      description = "A file, a URL, or - for standard input.")
  private List<String> sources;

  @Option(names = "--json", description = "Print the services document.")
  private boolean json;

  @Option(
      names = "--html",
      paramLabel = "FILE",
      description = "Also write the diagnosis page as one self-contained file.")
  private @Nullable Path htmlFile;

  @Option(names = "--config", paramLabel = "FILE", description = "A YAML config file.")
  private @Nullable Path configFile;

  @Option(names = "--service", paramLabel = "NAME", description = "Report on this service only.")
  private @Nullable String service;

  @Option(
      names = "--set",
      paramLabel = "POOL=SIZE",
      description = "What if a pool, given by name or by kind, had this size?")
  private List<String> sizes = new ArrayList<>();

  @Option(
      names = "--replicas",
      paramLabel = "COUNT",
      description = "What if there were this many replicas?")
  private @Nullable Integer replicas;

  @Option(
      names = "--load",
      paramLabel = "PER_SECOND",
      description = "What if this many requests came each second?")
  private @Nullable Double loadPerSecond;

  @Mixin private SourceOptions sourceOptions;

  @Override
  public Integer call() throws IOException {
    if (json) {
      // Jackson takes a fifth of a second to load, which can pass while the sources are read.
      ForkJoinPool.commonPool().execute(() -> Json.MAPPER.writerFor(ServiceReport.class));
    }
    Config config = configFile == null ? Config.defaults() : ConfigLoader.load(configFile);
    WhatIf whatIf = new WhatIf(parsedSizes(), replicas, loadPerSecond);
    List<ServiceResult> results = chosen(read(config));
    List<ServiceReport> reports = Adviser.withBudgets(asked(results, whatIf), config);
    if (htmlFile != null) {
      writePage(htmlFile, results, reports, whatIf);
    }
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      out.println(
          Json.MAPPER
              .writerWithDefaultPrettyPrinter()
              .writeValueAsString(Map.of("services", reports)));
    } else {
      TextReport.print(reports, out);
    }
    return 0;
  }

  private Map<String, Integer> parsedSizes() {
    Map<String, Integer> parsed = new LinkedHashMap<>();
    for (String setting : sizes) {
      // A pool's name may itself hold an equals sign.
      int split = setting.lastIndexOf('=');
      if (split < 1 || !setting.substring(split + 1).matches("-?[0-9]{1,9}")) {
        throw new BadInputException(
            "--set " + setting + " is not POOL=SIZE with a whole number, as in --set hikari=10.");
      }
      parsed.put(setting.substring(0, split), Integer.valueOf(setting.substring(split + 1)));
    }
    return parsed;
  }

  private List<ServiceResult> read(Config config) {
    PrintWriter err = spec.commandLine().getErr();
    DropTally drops = new DropTally();
    Analysis analysis = new Analysis(config, drops);
    Sources.read(sources, sourceOptions, SourceSink.of(analysis, analysis::begin), err);
    List<ServiceResult> results = analysis.results();
    drops.print(err);
    if (results.isEmpty()) {
      throw new BadInputException(
          "No pool or request metrics were recognised. 'poolsight doctor' on the same source says what it holds.");
    }
    return results;
  }

  private List<ServiceResult> chosen(List<ServiceResult> results) {
    List<ServiceResult> chosen =
        results.stream()
            .filter(result -> service == null || result.report().service().equals(service))
            .toList();
    if (chosen.isEmpty()) {
      throw new BadInputException(
          "There is no service \""
              + service
              + "\". Found: "
              + results.stream()
                  .limit(20)
                  .map(result -> result.report().service())
                  .collect(Collectors.joining(", "))
              + ".");
    }
    return chosen;
  }

  /** A size applies to each service that has the pool, and is a mistake only if none has. */
  private static List<ServiceReport> asked(List<ServiceResult> results, WhatIf whatIf) {
    Set<String> nowhere = new HashSet<>(whatIf.sizes().keySet());
    nowhere.removeIf(
        pool -> results.stream().anyMatch(result -> Predictions.hasPool(result, pool)));
    List<ServiceReport> reports = new ArrayList<>();
    for (ServiceResult result : results) {
      Map<String, Integer> own = new HashMap<>(whatIf.sizes());
      own.keySet().removeIf(pool -> !nowhere.contains(pool) && !Predictions.hasPool(result, pool));
      reports.add(
          Predictions.report(result, new WhatIf(own, whatIf.replicas(), whatIf.loadPerSecond())));
    }
    return reports;
  }

  private static void writePage(
      Path file, List<ServiceResult> results, List<ServiceReport> reports, WhatIf whatIf) {
    List<ServiceResult> shown =
        whatIf.equals(WhatIf.AS_IT_IS)
            ? IntStream.range(0, results.size())
                .mapToObj(i -> Predictions.withReport(results.get(i), reports.get(i)))
                .toList()
            : results;
    try {
      Files.writeString(file, HtmlExport.render(shown, whatIf));
    } catch (IOException e) {
      throw new BadInputException(
          "Cannot write " + file + ". Check that its folder exists and is writable.", e);
    }
  }
}
