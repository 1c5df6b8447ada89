package dev.poolsight.agent.cli;

import static dev.poolsight.agent.assess.Formats.some;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.Printable;
import dev.poolsight.agent.assess.Endpoints;
import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.config.ServiceConfig;
import dev.poolsight.agent.http.HtmlExport;
import dev.poolsight.agent.publish.Answer;
import dev.poolsight.agent.report.Json;
import dev.poolsight.agent.report.Plan;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.result.ServiceResult;
import dev.poolsight.agent.source.SourceOptions;
import dev.poolsight.agent.source.Sources;
import dev.poolsight.agent.track.Analysis;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ForkJoinPool;
import java.util.stream.Collectors;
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
  private record Document(List<ServiceReport> services, @Nullable Plan plan) {}

  @Spec private CommandSpec spec;

  @Parameters(
      arity = "1..*",
      paramLabel = "SOURCE",
      description = "A file, a URL, or - for standard input.")
  private List<String> sources;

  @Option(names = "--json", description = "Print JSON, as /api/v1/services does.")
  private boolean json;

  @Option(
      names = "--html",
      paramLabel = "FILE",
      description = "Also write the diagnosis page as one self-contained file.")
  private @Nullable Path htmlFile;

  @Mixin private ConfigOption configOption;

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
      description = "What if this many requests a second came to each service?")
  private @Nullable Double loadPerSecond;

  @Option(
      names = "--mix",
      paramLabel = "ENDPOINT=SHARE,...",
      description =
          "What if endpoints had these shares of the requests? The others share the rest.")
  private List<String> mix = new ArrayList<>();

  @Mixin private FleetOptions fleetOptions;

  @Mixin private SourceOptions sourceOptions;

  @Override
  public Integer call() throws IOException {
    if (json) {
      // Jackson takes a fifth of a second to load, which can pass while the sources are read.
      ForkJoinPool.commonPool().execute(() -> Json.MAPPER.writerFor(ServiceReport.class));
    }
    Config config = configOption.load();
    WhatIf whatIf =
        new WhatIf(
            FleetOptions.sizes("--set", sizes), replicas, loadPerSecond, Endpoints.parse(mix));
    Map<String, WhatIf> byService = fleetOptions.questions();
    if (fleetOptions.hasLoad() && loadPerSecond != null) {
      throw new BadInputException("Give --load or --load-in, not both.");
    } else if (fleetOptions.hasLoad() && !mix.isEmpty()) {
      throw new BadInputException(
          "--load-in follows calls at the measured mix. With --mix, use --service and --load.");
    }
    List<ServiceResult> results = read(config);
    List<String> found = results.stream().map(result -> result.report().service()).toList();
    if (service != null && !found.contains(service)) {
      throw new BadInputException(
          "There is no service \"" + service + "\". Found: " + some(found) + ".");
    }
    Answers answers = Answers.of(results, this::isChosen, whatIf, byService, config);
    noteUnusedEntries(config, found, spec.commandLine().getErr());
    if (htmlFile != null) {
      write(htmlFile, HtmlExport.render(answers.services(), whatIf, answers.plan(), results));
    }
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      out.println(
          Json.MAPPER
              .writerWithDefaultPrettyPrinter()
              .writeValueAsString(
                  new Document(
                      answers.services().stream().map(Answer::report).toList(), answers.plan())));
    } else {
      TextReport.print(answers.services(), out);
      if (answers.plan() != null) {
        TextPlan.print(answers.plan(), out);
      }
    }
    return 0;
  }

  private List<ServiceResult> read(Config config) {
    PrintWriter err = spec.commandLine().getErr();
    DropTally drops = new DropTally();
    Analysis analysis = new Analysis(config, drops);
    Sources.read(sources, sourceOptions, analysis, err);
    List<ServiceResult> results = analysis.results();
    drops.print(err);
    if (results.isEmpty()) {
      throw new BadInputException(
          "No pool or request metrics were recognised. 'poolsight doctor' on the same source says what it holds.");
    }
    return results;
  }

  /** A misspelt name would otherwise lose a service its pipeline or its bounds without a word. */
  private static void noteUnusedEntries(Config config, List<String> found, PrintWriter err) {
    List<String> listed = config.services().stream().map(ServiceConfig::name).toList();
    Set<String> used =
        found.stream().map(name -> config.service(name).name()).collect(Collectors.toSet());
    List<String> unused = listed.stream().filter(name -> !used.contains(name)).toList();
    List<String> unlisted =
        found.stream().filter(name -> !listed.contains(config.service(name).name())).toList();
    if (!unused.isEmpty() && !unlisted.isEmpty()) {
      err.println(
          Printable.of(
              "poolsight: the config names %s, which the input lacks, and has no entry for %s."
                  .formatted(some(unused), some(unlisted))));
    }
  }

  private boolean isChosen(ServiceResult result) {
    return service == null || result.report().service().equals(service);
  }

  private static void write(Path file, String page) {
    try {
      Files.writeString(file, page);
    } catch (IOException e) {
      throw new BadInputException(
          "Cannot write " + file + ". Check that its folder exists and is writable.", e);
    }
  }
}
