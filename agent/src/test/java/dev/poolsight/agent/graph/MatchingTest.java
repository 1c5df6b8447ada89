package dev.poolsight.agent.graph;

import static dev.poolsight.agent.graph.SimulatedFleet.caller;
import static dev.poolsight.agent.graph.SimulatedFleet.store;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.poolsight.agent.assess.TargetMatch;
import dev.poolsight.agent.assess.WhatIfInputs;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.config.ConfigLoader;
import dev.poolsight.agent.doctor.CheckupText;
import dev.poolsight.agent.doctor.Doctor;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.result.ServiceResult;
import dev.poolsight.testkit.sim.Scrape;
import dev.poolsight.testkit.sim.ServiceGraph;
import dev.poolsight.testkit.sim.Simulation;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MatchingTest {
  private static final SimulatedFleet FLEET =
      new SimulatedFleet(
              ServiceGraph.of(caller("web", 50, "busy"), store("busy", 4), store("quiet", 4))
                  .withSteadyLoad("quiet", 2))
          .run(20, 90);
  private static final List<ServiceResult> FITS = FLEET.results("", Scrape::text);

  /** A service marked * gets a tenth of the requests that the caller sends. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          stock                              | web        | stock                  | name stock
          STOCK:8080                         | web        | Stock                  | name Stock
          http://stock/api                   | web        | stock                  | name stock
          dns:///stock:9090                  | web        | stock                  | name stock
          stock-service                      | web        | stock                  | name stock
          stock-service                      | web        | stock stock_service    | name stock_service
          shop.stock.v1.StockService         | web        | stock                  | name stock
          shop.stock.v1.Lookup               | web        | stock                  | name stock
          stock.service.consul               | web        | stock                  | name stock
          stock                              | prod/web   | prod/stock test/stock  | name prod/stock
          stock.test                         | prod/web   | prod/stock test/stock  | name test/stock
          stock.test.svc.cluster.local.      | prod/web   | prod/stock test/stock  | name test/stock
          stock-0.stock.test.svc:80          | prod/web   | prod/stock test/stock  | name test/stock
          stock.prod.svc                     | eu/a/web   | eu/prod/stock us/prod/stock | name eu/prod/stock
          stock.prod.svc                     | web        | stock                  | name stock
          stock.prod.svc                     | web        | test/stock             | none
          stock                              | web        | a/stock b/stock        | ambiguous a/stock b/stock
          stock                              | web        | a/stock* b/stock       | name b/stock
          stock                              | web        | stock*                 | rate_mismatch stock
          stock.internal.example.com         | web        | stock                  | name stock
          stock.test.corp.example.com        | prod/web   | prod/stock test/stock  | name test/stock
          stock.com                          | web        | stock                  | none
          stock.partner.example.org          | web        | stock                  | none
          10.0.0.7:8080                      | web        | 10 stock               | none
          web-service                        | web        | stock                  | none
          """)
  void aTargetIsMatchedByNameAndCheckedByRate(
      String target, String caller, String services, String expected) {
    assertThat(match(target, caller, services, "")).isEqualTo(expected);
  }

  @Test
  void theConfigAddsAndForbidsMatchesForAllCallersOrForOne() {
    String config =
        """
        calls:
          - {target: 10.0.0.7, service: stock}
          - {target: stock, service: none}
          - {target: stock, service: b/stock, from: admin}
        """;

    assertThat(match("10.0.0.7:8080", "a/web", "a/stock* b/stock", config))
        .isEqualTo("config a/stock");
    assertThat(match("stock", "a/web", "a/stock b/stock", config)).isEqualTo("forbidden");
    assertThat(match("stock", "a/admin", "a/stock b/stock", config)).isEqualTo("config b/stock");
  }

  @Test
  void doctorSaysWhyATargetIsNotMatched() {
    Doctor doctor = new Doctor(Config.defaults(), true, Simulation.START_MILLIS + 100_000);
    FLEET.feed(one -> one.text().replace("client_name=\"busy", "client_name=\"quiet"), doctor);
    StringWriter text = new StringWriter();

    CheckupText.print(doctor.checkup(), new PrintWriter(text));

    assertThat(text.toString())
        .contains("calls quiet, NOT MATCHED: quiet is sent far more calls than quiet receives");
  }

  @Test
  void targetsBeyondTheBoundAreCountedTogether() {
    ServiceReport web =
        FLEET
            .reports(
                "",
                one -> {
                  StringBuilder text = new StringBuilder(one.text());
                  long seconds = (one.timeMillis() - Simulation.START_MILLIS) / 1000;
                  for (String line : one.text().lines().toList()) {
                    for (int i = 0;
                        i < 50 && line.startsWith("http_client_requests_seconds_");
                        i++) {
                      text.append(
                              line.substring(0, line.indexOf('}')).replace("\"busy", "\"host" + i))
                          .append("} ")
                          .append(line.contains("_count{") ? seconds : seconds * 0.001)
                          .append(" " + one.timeMillis() + "\n");
                    }
                  }
                  return text.toString();
                })
            .get("web");

    assertThat(web.calls()).hasSize(33);
    assertThat(web.calls())
        .filteredOn(call -> call.target().equals("(other)"))
        .singleElement()
        .satisfies(rest -> assertThat(rest.perSecond()).isCloseTo(51 - 32, withinPercentage(2)));
    assertThat(web.limit().service()).isEqualTo("busy");
  }

  private static String match(String target, String caller, String services, String config) {
    Map<String, WhatIfInputs> fleet = new HashMap<>(Map.of(caller, FITS.get(2).basis()));
    for (String name : services.split(" ", -1)) {
      fleet.put(name.replace("*", ""), FITS.get(name.endsWith("*") ? 1 : 0).basis());
    }
    TargetMatch match =
        new TargetMatcher(fleet, ConfigLoader.parse(config).calls()).match(caller, target, 20);
    return (match.outcome().word() + " " + String.join(" ", match.services())).strip();
  }
}
