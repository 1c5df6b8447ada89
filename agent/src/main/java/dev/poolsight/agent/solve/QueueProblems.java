package dev.poolsight.agent.solve;

import static dev.poolsight.agent.solve.ModelResult.put;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.poolsight.analyzer.queue.MultiServerQueue;
import dev.poolsight.analyzer.queue.QueueResult;
import dev.poolsight.analyzer.unequal.UnequalServers;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;

/** The two open queues: {@code model: multi-server} and {@code model: heterogeneous}. */
final class QueueProblems {
  private static final List<Double> PERCENTILES = List.of(50.0, 90.0, 95.0, 99.0);
  private static final int MAX_PERCENTILES = 20;

  private QueueProblems() {}

  static ModelResult multiServer(ModelField model) {
    model.allow(
        "model",
        "name",
        "arrival_rate",
        "servers",
        "service_time",
        "service_rate",
        "buffer",
        "percentiles",
        "wait_target",
        "wait_percentile",
        "drop_target");
    MultiServerQueue pool =
        model.checked(
            () ->
                new MultiServerQueue(
                    model.get("arrival_rate").number(),
                    model.get("servers").whole(1, MultiServerQueue.MAX_SERVERS),
                    model.serviceSeconds(),
                    model.get("buffer").buffer()));
    MultiServerQueue.Comparison comparison = pool.compare();
    QueueResult result = comparison.shared();
    ModelResult answer =
        result.stable()
            ? new ModelResult(
                "multi-server",
                "The mean wait is %s s, and %s%% of arrivals find every server busy.",
                result.meanWaitSeconds(),
                100 * result.allBusyProbability())
            : unstable("multi-server", pool.arrivalsPerSecond(), result);
    describe(result, answer.json);
    ObjectNode layouts = answer.json.putObject("comparison");
    describe(comparison.shared(), layouts.putObject("shared"));
    describe(comparison.separate(), layouts.putObject("separate"));
    describe(comparison.faster(), layouts.putObject("faster"));
    answer.show(table("layout", layouts, "shared", "separate", "faster"));
    answer.say(
        "Shared is this pool; separate is each of its servers with its own queue; faster is one server as fast as all.");
    answer.highlight("stable", "/stable");
    answer.highlight("load", "/load");
    answer.highlight("all busy", "/all_busy_probability");
    answer.highlight("wait s", "/mean_wait");
    answer.highlight("response s", "/mean_response");
    answer.highlight("dropped", "/drop_probability");

    ModelField asked = model.get("percentiles");
    List<Double> percentiles =
        asked.isGiven()
            ? asked.entries(MAX_PERCENTILES).stream().map(QueueProblems::percent).toList()
            : PERCENTILES;
    if (result.stable()) {
      addPercentiles(pool, percentiles, answer);
    }
    addSmallestSize(model, pool, answer);
    return answer;
  }

  private static double percent(ModelField field) {
    double percent = field.number();
    // 0.99 is far likelier to mean the 99th percentile than one near the 1st, so do not guess.
    if (!(percent >= 1 && percent <= 99.999999)) {
      throw field.isNot("a percentage from 1 to 99.999999, such as 99");
    }
    return percent;
  }

  private static void addPercentiles(
      MultiServerQueue pool, List<Double> percents, ModelResult answer) {
    ObjectNode waits = answer.json.putObject("wait_percentiles");
    List<String> phrases = new ArrayList<>();
    for (double percent : percents) {
      String name = "p" + BigDecimal.valueOf(percent).stripTrailingZeros().toPlainString();
      double seconds = pool.waitPercentileSeconds(percent / 100);
      waits.put(name, seconds);
      phrases.add(name + " " + TextTable.number(seconds) + " s");
    }
    answer.say("Wait: %s.", String.join(", ", phrases));
  }

  private static void addSmallestSize(ModelField model, MultiServerQueue pool, ModelResult answer) {
    ModelField wait = model.get("wait_target");
    ModelField percentile = model.get("wait_percentile");
    ModelField drops = model.get("drop_target");
    int size = 0;
    if (percentile.isGiven()) {
      double share = percent(percentile) / 100;
      size = model.checked(() -> pool.smallestSizeForWaitPercentile(share, wait.number()));
    } else if (wait.isGiven()) {
      size = model.checked(() -> pool.smallestSizeForMeanWait(wait.number()));
    }
    if (drops.isGiven()) {
      size = Math.max(size, model.checked(() -> pool.smallestSizeForDrops(drops.number())));
    }
    if (size > 0) {
      double dropped = pool.withServers(size).solve().dropProbability();
      answer.json.put("smallest_size", size).put("smallest_size_drop_probability", dropped);
      String loss = dropped > 0 ? ModelResult.fill(", which drops %s%%", 100 * dropped) : "";
      answer.say("The smallest size that meets the target is %s%s.", size, loss);
      answer.highlight("smallest size", "/smallest_size");
    }
  }

  static ModelResult heterogeneous(ModelField model) {
    model.allow("model", "name", "arrival_rate", "server_rates", "buffer");
    List<Double> rates =
        model.get("server_rates").entries(UnequalServers.MAX_SERVERS).stream()
            .map(ModelField::positive)
            .toList();
    UnequalServers servers =
        model.checked(
            () ->
                new UnequalServers(
                    model.get("arrival_rate").number(), rates, model.get("buffer").buffer()));
    UnequalServers.Bounds bounds = servers.solve();
    ModelResult answer =
        bounds.lower().stable()
            ? new ModelResult(
                "heterogeneous",
                "The mean wait is between %s and %s s.",
                bounds.lower().meanWaitSeconds(),
                bounds.upper().meanWaitSeconds())
            : unstable("heterogeneous", servers.arrivalsPerSecond(), bounds.lower());
    answer.json.put("stable", bounds.lower().stable());
    answer.json.put("load", bounds.lower().load());
    answer.json.put("gini", servers.gini());
    describe(bounds.lower(), answer.json.putObject("lower"));
    describe(bounds.upper(), answer.json.putObject("upper"));
    answer.show(table("bound", answer.json, "lower", "upper"));
    answer.say("The Gini index of the rates is %s.", servers.gini());
    answer.highlight("stable", "/stable");
    answer.highlight("load", "/load");
    answer.highlight("least wait s", "/lower/mean_wait");
    answer.highlight("most wait s", "/upper/mean_wait");
    answer.highlight("least dropped", "/lower/drop_probability");
    answer.highlight("most dropped", "/upper/drop_probability");
    return answer;
  }

  private static ModelResult unstable(String model, double arrivals, QueueResult result) {
    return new ModelResult(
        model,
        "The queue is unstable: %s per second arrive, and it grows without bound unless fewer than %s do.",
        arrivals,
        result.throughputPerSecond());
  }

  private static void describe(QueueResult result, ObjectNode json) {
    json.put("stable", result.stable());
    json.put("load", result.load());
    json.put("throughput", result.throughputPerSecond());
    json.put("all_busy_probability", result.allBusyProbability());
    json.put("drop_probability", result.dropProbability());
    put(json, "queue_length", result.meanQueueLength());
    put(json, "mean_wait", result.meanWaitSeconds());
    put(json, "mean_response", result.meanResponseSeconds());
  }

  private static TextTable table(String heading, ObjectNode parent, String... keys) {
    List<JsonNode> rows = new ArrayList<>();
    for (String key : keys) {
      rows.add(parent.withObjectProperty(key).deepCopy().put("row", key));
    }
    return TextTable.of(
        rows,
        "row=" + heading,
        "throughput=throughput /s",
        "all_busy_probability=all busy",
        "queue_length=waiting",
        "mean_wait=wait s",
        "mean_response=response s",
        "drop_probability=dropped");
  }
}
