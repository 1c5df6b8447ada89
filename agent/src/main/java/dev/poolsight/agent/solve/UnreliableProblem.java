package dev.poolsight.agent.solve;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.poolsight.analyzer.unreliable.NetworkResult;
import dev.poolsight.analyzer.unreliable.NetworkResult.ServerResult;
import dev.poolsight.analyzer.unreliable.Server;
import dev.poolsight.analyzer.unreliable.UnreliableNetwork;
import dev.poolsight.analyzer.unreliable.UnreliableNetwork.Method;
import java.util.List;

/** {@code model: unreliable}. */
final class UnreliableProblem {
  private static final int MOST = UnreliableNetwork.MAX_SERVERS;

  private final ModelField model;
  private final List<ModelField> entries;
  private final List<String> names;
  private final String goal;
  private final boolean priced;
  private final UnreliableNetwork network;

  private UnreliableProblem(ModelField model) {
    this.model = model;
    entries = model.get("servers").entries(MOST);
    names = ModelField.names(entries);
    goal =
        model.get("goal").isGiven()
            ? model
                .get("goal")
                .oneOf("evaluate", "min-cost", "speed-up", "max-throughput", "min-response")
            : "evaluate";
    priced =
        !goal.equals("evaluate")
            || entries.stream().allMatch(entry -> entry.get("unit_cost").isGiven());
    ModelField matrix = model.get("routing");
    List<List<Double>> routing =
        matrix.isGiven()
            ? matrix.entries(MOST).stream()
                .map(row -> row.entries(MOST).stream().map(ModelField::number).toList())
                .toList()
            : List.of();
    List<Server> servers =
        entries.stream().map(entry -> server(entry, matrix.isGiven(), priced)).toList();
    int jobs = model.get("jobs").whole(1, UnreliableNetwork.MAX_JOBS);
    Method method = model.get("method").choice(Method.AUTO);
    network = model.checked(() -> new UnreliableNetwork(jobs, servers, routing, method));
  }

  static ModelResult solve(ModelField model) {
    model.allow(
        "model",
        "name",
        "method",
        "jobs",
        "servers",
        "service_rates",
        "routing",
        "goal",
        "throughput",
        "budget",
        "server");
    UnreliableProblem reader = new UnreliableProblem(model);
    reader.checkAgreement();
    return reader.answer(model.checked(reader::pursueGoal));
  }

  private static Server server(ModelField entry, boolean routed, boolean priced) {
    entry.allow("name", "visits", "service_rate", "service_time", "mttf", "mttr", "unit_cost");
    ModelField visits = entry.get("visits");
    ModelField cost = entry.get("unit_cost");
    return entry.checked(
        () -> {
          Server server =
              Server.of(entry.name())
                  .withVisits(routed ? visits.number(1) : visits.number())
                  .withUnitCost(priced ? cost.number() : cost.number(1));
          return entry.get("mttf").isGiven() || entry.get("mttr").isGiven()
              ? server.withOutages(entry.get("mttf").number(), entry.get("mttr").number())
              : server;
        });
  }

  /** Refuses values that contradict others, or that the goal would silently ignore. */
  private void checkAgreement() {
    for (int i = 0; i < entries.size(); i++) {
      ModelField entry = entries.get(i);
      double visits = network.servers().get(i).visits();
      if (Math.abs(entry.get("visits").number(visits) / visits - 1) > 1e-3) {
        throw entry
            .get("visits")
            .isNot(TextTable.number(visits) + ", as routing gives, or left out");
      }
      if (entry.givesRate() || entry.get("service_time").isGiven()) {
        rate(entry);
        if (model.get("service_rates").isGiven()) {
          throw model.get("service_rates").fault("repeats the speed in " + entry.path());
        }
      }
    }
    if (model.get("service_rates").isGiven()) {
      rates();
    }
    refuseUnless("throughput", "min-cost", "speed-up", "min-response");
    refuseUnless("budget", "max-throughput", "min-response", "min-cost", "speed-up");
    refuseUnless("server", "min-response");
  }

  private void refuseUnless(String key, String... goals) {
    if (model.get(key).isGiven() && !List.of(goals).contains(goal)) {
      throw model.get(key).fault("has no use unless goal is " + String.join(" or ", goals));
    }
  }

  private NetworkResult pursueGoal() {
    ModelField throughput = model.get("throughput");
    ModelField budget = model.get("budget");
    return switch (goal) {
      case "min-cost" -> affordable(network.leastCost(throughput.number()));
      case "speed-up" -> affordable(network.leastCostSpeedUp(rates(), throughput.number()));
      case "max-throughput" -> network.mostThroughput(budget.number());
      case "min-response" -> network.leastResponse(chosen(), throughput.number(), budget.number());
      default -> network.solve(rates());
    };
  }

  private NetworkResult affordable(NetworkResult result) {
    ModelField budget = model.get("budget");
    if (budget.isGiven() && budget.positive() < result.cost() * (1 - 1e-4)) {
      throw budget.isNot("at least " + TextTable.number(result.cost()) + " for this throughput");
    }
    return result;
  }

  private int chosen() {
    ModelField server = model.get("server");
    String given = server.node().asText();
    if (!server.node().isNumber() && names.contains(given)) {
      return names.indexOf(given);
    }
    double index = ModelField.NUMBER.matcher(given).matches() ? server.number() : -1;
    if (!(index >= 0 && index < names.size() && index == Math.rint(index))) {
      throw server.isNot("a server's name, or its index from 0 to " + (names.size() - 1));
    }
    return (int) index;
  }

  private List<Double> rates() {
    ModelField list = model.get("service_rates");
    return list.isGiven()
        ? list.entries(MOST).stream().map(ModelField::positive).toList()
        : entries.stream().map(UnreliableProblem::rate).toList();
  }

  private static double rate(ModelField entry) {
    return entry.get("service_time").isGiven()
        ? 1 / entry.get("service_time").positive()
        : entry.get("service_rate").positive();
  }

  private ModelResult answer(NetworkResult result) {
    ServerResult chosen = result.servers().get(goal.equals("min-response") ? chosen() : 0);
    String cost = priced ? ModelResult.fill(" at a cost of %s", result.cost()) : "";
    String response =
        goal.equals("min-response")
            ? ModelResult.fill("; %s responds in %s s", chosen.name(), chosen.meanResponseSeconds())
            : "";
    ModelResult answer =
        new ModelResult(
            "unreliable",
            "Completes %s per second%s%s.",
            result.throughputPerSecond(),
            cost,
            response);
    ObjectNode json = answer.json;
    json.put("method", ModelResult.word(result.method())).put("goal", goal);
    json.put("throughput", result.throughputPerSecond());
    answer.highlight("throughput /s", "/throughput");
    if (priced) {
      json.put("cost", result.cost());
      answer.highlight("cost", "/cost");
    }
    if (goal.equals("min-response")) {
      json.put("mean_response", chosen.meanResponseSeconds());
      answer.highlight("response s", "/mean_response");
    }
    answer.highlight("method", "/method");
    ArrayNode rates = json.putArray("service_rates");
    ArrayNode rows = json.putArray("servers");
    for (int i = 0; i < entries.size(); i++) {
      ServerResult server = result.servers().get(i);
      rates.add(server.serviceRatePerSecond());
      rows.addObject()
          .put("name", server.name())
          .put("visits", network.servers().get(i).visits())
          .put("service_rate", server.serviceRatePerSecond())
          .put("availability", network.servers().get(i).availability())
          .put("utilisation", server.utilisation())
          .put("mean_jobs", server.meanJobs())
          .put("mean_response", server.meanResponseSeconds());
    }
    answer.show(
        TextTable.of(
            rows,
            "name=server",
            "visits=visits",
            "service_rate=rate /s",
            "availability=up",
            "utilisation=serving",
            "mean_jobs=jobs",
            "mean_response=response s"));
    String caveat = ", which reads far too low when an outage lasts many service times";
    answer.say(
        "Method: %s%s.",
        ModelResult.word(result.method()), result.method() == Method.MVA ? caveat : "");
    return answer;
  }
}
