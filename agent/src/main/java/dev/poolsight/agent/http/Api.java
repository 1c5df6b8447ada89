package dev.poolsight.agent.http;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.graph.FleetWhatIf;
import dev.poolsight.agent.publish.Fleet;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.result.ServiceResult;
import io.javalin.http.HttpResponseException;
import java.io.IOException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;

/** The JSON documents. Only what-if solves a model; the rest read the snapshot. */
final class Api {
  private final Fleet fleet;
  private final Semaphore whatIfPermits;

  Api(Fleet fleet, int whatIfConcurrency) {
    this.fleet = fleet;
    this.whatIfPermits = new Semaphore(whatIfConcurrency);
  }

  /** The document that {@code analyze --json} prints too. */
  record Services(List<ServiceReport> services) {}

  Services services(Query query) {
    query.allowOnly("service");
    String name = query.single("service");
    if (name != null) {
      return new Services(List.of(find(name).report()));
    }
    return new Services(
        reports().stream().sorted(Comparator.comparing(ServiceReport::service)).toList());
  }

  FleetSummary summary(Query query) {
    query.allowOnly();
    return FleetSummary.of(reports(), fleet.health());
  }

  ServiceView whatIf(Query query) {
    query.allowOnly("service", "set", "replicas", "load", "mix", Query.SET_IN, Query.REPLICAS_IN);
    String name = query.single("service");
    if (name == null) {
      throw new BadInputException("Name the service: ?service=NAME.");
    }
    WhatIf question = query.whatIf();
    Map<String, WhatIf> elsewhere = query.byService();
    if (!whatIfPermits.tryAcquire()) {
      throw new HttpResponseException(429, "The agent is busy with other questions. Try again.");
    }
    try {
      return answer(find(name), question, elsewhere);
    } finally {
      whatIfPermits.release();
    }
  }

  private ServiceView answer(ServiceResult result, WhatIf question, Map<String, WhatIf> elsewhere) {
    ServiceMaps maps = new ServiceMaps(reports());
    Double load = question.loadPerSecond();
    // The page asks nothing every few seconds, which must not cost a solve of the fleet.
    if (elsewhere.isEmpty() && (load == null || result.basis().dependencies().links().isEmpty())) {
      return ServiceView.of(result, question, null, maps);
    }
    String name = result.report().service();
    Map<String, WhatIf> asked = new HashMap<>(Map.of(name, question.withLoad(null)));
    elsewhere.forEach((service, own) -> asked.merge(service, own, WhatIf::and));
    FleetWhatIf across = new FleetWhatIf(fleet.all(), fleet.config(), asked);
    FleetWhatIf.Posed posed = across.pose(result, load);
    return ServiceView.of(
        posed.result(), posed.question(), load == null ? null : across.plan(name, load), maps);
  }

  static JsonNode description() throws IOException {
    return new YAMLMapper().readTree(Resources.text("openapi.yaml"));
  }

  private List<ServiceReport> reports() {
    return fleet.all().stream().map(ServiceResult::report).toList();
  }

  private ServiceResult find(String name) {
    ServiceResult result = fleet.find(name);
    if (result == null) {
      throw new HttpResponseException(404, "No service is named '" + name + "'.");
    }
    return result;
  }
}
