package dev.poolsight.agent.solve;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.poolsight.analyzer.tandem.Pipeline;
import dev.poolsight.analyzer.tandem.Pipeline.BreakPoint;
import dev.poolsight.analyzer.tandem.PipelineResult;
import dev.poolsight.analyzer.tandem.PipelineResult.StageResult;
import dev.poolsight.analyzer.tandem.Stage;
import java.util.List;
import java.util.stream.Collectors;

/** {@code model: tandem}. */
final class TandemProblem {
  private TandemProblem() {}

  static ModelResult solve(ModelField model) {
    model.allow("model", "name", "arrival_rate", "cores", "stages");
    List<ModelField> entries = model.get("stages").entries(Pipeline.MAX_STAGES);
    List<String> names = ModelField.names(entries);
    List<Stage> stages = entries.stream().map(TandemProblem::stage).toList();
    Pipeline pipeline = model.checked(() -> new Pipeline(model.get("cores").number(1), stages));
    double arrivals = model.get("arrival_rate").number();
    PipelineResult result = model.checked(() -> pipeline.solve(arrivals));
    Pipeline optimal = pipeline.withOptimalSizes();

    String unstable =
        result.stages().stream()
            .filter(stage -> !stage.stable())
            .map(StageResult::name)
            .collect(Collectors.joining(", "));
    ModelResult answer =
        new ModelResult(
            "tandem",
            "Completes %s of %s per second; %s.",
            result.throughputPerSecond(),
            arrivals,
            result.stable() ? "every queue is stable" : "unstable: " + unstable);
    ObjectNode json = answer.json;
    json.put("stable", result.stable());
    json.put("throughput", result.throughputPerSecond());
    json.put("core_utilisation", result.coreUtilisation());
    json.put("saturation_throughput", pipeline.saturationThroughputPerSecond());
    json.put("overload_throughput", pipeline.overloadThroughputPerSecond());
    json.put("collapses", pipeline.collapses());
    json.put("optimal_throughput", optimal.saturationThroughputPerSecond());
    ArrayNode rows = json.putArray("stages");
    for (int i = 0; i < stages.size(); i++) {
      ObjectNode row = rows.addObject().put("name", names.get(i));
      putSize(row, "size", stages.get(i));
      row.put("throughput", result.stages().get(i).throughputPerSecond());
      row.put("stable", result.stages().get(i).stable());
      putSize(row, "optimal_size", optimal.stages().get(i));
    }
    ArrayNode breakPoints = json.putArray("break_points");
    for (BreakPoint point : pipeline.breakPoints()) {
      breakPoints.add(point.arrivalsPerSecond());
      ((ObjectNode) rows.get(point.stage())).put("unstable_above", point.arrivalsPerSecond());
    }
    ArrayNode potentiallyUnstable = json.putArray("potentially_unstable");
    pipeline.potentiallyUnstable().forEach(stage -> potentiallyUnstable.add(names.get(stage)));

    answer.show(
        TextTable.of(
            rows,
            "name=stage",
            "size=size",
            "throughput=throughput /s",
            "stable=stable",
            "unstable_above=unstable above /s",
            "optimal_size=optimal size"));
    answer.say(
        "Throughput peaks at %s per second and, under overload, %s. The optimal sizes hold it at %s.",
        pipeline.saturationThroughputPerSecond(),
        pipeline.collapses()
            ? "falls to " + TextTable.number(pipeline.overloadThroughputPerSecond())
            : "stays there",
        optimal.saturationThroughputPerSecond());
    answer.highlight("throughput /s", "/throughput");
    answer.highlight("stable", "/stable");
    answer.highlight("peak /s", "/saturation_throughput");
    answer.highlight("under overload /s", "/overload_throughput");
    return answer;
  }

  private static Stage stage(ModelField entry) {
    entry.allow("name", "size", "service_time", "service_rate");
    return entry.checked(
        () -> new Stage(entry.name(), entry.get("size").size(), entry.serviceSeconds()));
  }

  private static void putSize(ObjectNode row, String key, Stage stage) {
    if (stage.size() != Stage.UNBOUNDED) {
      row.put(key, stage.size());
    }
  }
}
