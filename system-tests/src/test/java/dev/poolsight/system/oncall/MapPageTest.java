package dev.poolsight.system.oncall;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.http.HtmlExport;
import dev.poolsight.agent.publish.Answer;
import dev.poolsight.agent.result.ServiceResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Rectangle;
import org.openqa.selenium.WebElement;

/** The map of a service's callers and calls, in real Chromium. */
class MapPageTest extends BrowserFixture {
  private static final int SECONDS = 180;

  private static List<ServiceResult> calm;

  @BeforeAll
  static void start() throws Exception {
    calm = Site.fleet(Scenes.chain(SECONDS, 0));
  }

  @Test
  void thePathToTheLimitIsMarkedLiveAndSaved() throws Exception {
    site.results = calm;
    List<Answer> answers =
        calm.stream().map(one -> new Answer(one, WhatIf.AS_IT_IS, one.report())).toList();
    Path saved =
        Files.writeString(
            dir.resolve("saved.html"), HtmlExport.render(answers, WhatIf.AS_IT_IS, null));
    browser.emulate(1280, "light");

    for (String url : List.of(site.url(), saved.toUri().toString())) {
      browser.driver.get(url + "?service=web");
      browser.shows("#verdict", "HikariPool-1 in warehouse");
      browser.shows(".map-node.is-marked", "warehouse", "Limit");
      assertThat(names()).containsExactly("web", "basket", "warehouse");
      assertThat(browser.all("#map .on-path")).hasSize(2);
      // Sixty calls a second, of the 125 that five connections held for 40 ms can serve.
      assertThat(markedPercent()).isCloseTo(48, within(10.0));
      // Its own pool has the same name as the one that is the limit.
      assertThat(browser.find("#layers").getText()).contains(Scenes.POOL).doesNotContain("Limit");
      assertThat(browser.find("#time").getText()).containsPattern("Calling basket\\s+1\\d\\d ms");
      browser.inspect("map");

      browser.find(".is-marked a").click();
      browser.shows("h1", "warehouse");
      browser.eventually(() -> assertThat(names()).containsExactly("warehouse", "basket"));
    }
  }

  @Test
  void anOriginIsMarkedAndItsNameFindsThoseThatSuffer() throws Exception {
    site.results = Site.fleet(Scenes.chain(SECONDS, 60));
    browser.emulate(390, "dark");

    browser.driver.get(site.url() + "?q=warehouse");
    browser.shows("tbody", "web", "basket", "warehouse");
    browser.driver.get(site.url() + "?service=basket");
    browser.shows(".is-marked", "warehouse", "Origin");
    browser.inspect("map-origin-phone");
  }

  @Test
  void twoThousandCallersWithAnyNamesLeaveItReadable() throws Exception {
    String urgent = "<img src=x onerror=alert(1)> & a name that is far too long for its box";
    List<ServiceResult> fleet = new ArrayList<>(calm);
    for (int i = 0; i < 2000; i++) {
      fleet.add(callerOfBasket(i == 0 ? "__proto__" : "caller-" + i, i == 0 ? "at_risk" : "ok"));
    }
    fleet.add(callerOfBasket(urgent, "saturated"));
    site.results = fleet;
    browser.emulate(1280, "light");

    browser.driver.get(site.url() + "?service=basket");
    browser.shows("#map", "Not drawn: 1,994 calmer callers");
    assertThat(names()).hasSize(10).contains("warehouse", urgent, "__proto__");
    assertThat(browser.all("#map img")).isEmpty();
    List<Rectangle> boxes =
        browser.all(".map-node, .map-label").stream().map(WebElement::getRect).toList();
    for (Rectangle box : boxes) {
      assertThat(boxes).filteredOn(other -> overlap(box, other)).hasSize(1);
    }
    browser.inspect("map-crowded");
  }

  @Test
  void aDatabaseIsDrawnWithTheBusyShareOfItsCores() throws Exception {
    site.results = Site.fleet(Scenes.onDatabase("reports", 175));
    browser.emulate(1280, "light");

    browser.driver.get(site.url() + "?service=reports");
    browser.shows(".is-database.is-marked", "db-1", "Limit");
    // Fifty queries a second of 8 ms each.
    assertThat(markedPercent()).isCloseTo(40, within(6.0));
    browser.find("#map summary").click();
    browser.shows("#map details", "behind " + Scenes.POOL, "8 ms");
    browser.inspect("map-database");
  }

  @Test
  void cyclesAreDrawnAndOnlyTheCostliestOfManyTargets() throws Exception {
    ServiceResult basket =
        Site.edited(
            calm("basket"),
            report -> {
              ArrayNode calls = report.withArray("calls");
              addCall(calls, "web", 1).put("service", "web");
              addCall(calls, "web.prod", 2).put("service", "web");
              addCall(calls, "basket", 1).put("service", "basket");
              for (int i = 1; i <= 9; i++) {
                addCall(calls, "bank-" + i, i / 100.0);
              }
            });
    site.results = List.of(calm("web"), basket, calm("warehouse"));
    browser.emulate(1280, "dark");

    browser.driver.get(site.url(basket));
    browser.shows("#map", "Not drawn: 4 lesser targets", "not measured");
    assertThat(names()).hasSize(8).contains("bank-9", "bank-5").doesNotContain("bank-4");
    assertThat(browser.all(".map-label"))
        .extracting(label -> label.getDomProperty("textContent"))
        .anyMatch(label -> label.startsWith("basket calls web: 3/s"))
        .anyMatch(label -> label.startsWith("web calls basket"))
        .anyMatch(label -> label.startsWith("basket calls basket"));
    browser.inspect("map-cycle");
  }

  private static ObjectNode addCall(ArrayNode calls, String target, double perSecond) {
    return calls
        .addObject()
        .put("target", target)
        .put("match", "none")
        .put("per_second", perSecond)
        .put("seconds", 0.1);
  }

  private static double markedPercent() {
    return Double.parseDouble(browser.find(".is-marked .busy").getText().replace("%", ""));
  }

  private static ServiceResult calm(String service) {
    return calm.stream()
        .filter(one -> one.report().service().equals(service))
        .findFirst()
        .orElseThrow();
  }

  private static ServiceResult callerOfBasket(String name, String state) throws Exception {
    return Site.edited(calm("web"), report -> report.put("service", name).put("state", state));
  }

  private static List<String> names() {
    return browser.all(".map-node .name").stream()
        .map(name -> name.getDomProperty("textContent"))
        .toList();
  }

  private static boolean overlap(Rectangle a, Rectangle b) {
    return a.x < b.x + b.width
        && b.x < a.x + a.width
        && a.y < b.y + b.height
        && b.y < a.y + a.height;
  }
}
