package dev.poolsight.system.oncall;

import static dev.poolsight.system.oncall.Scenes.ONSET_SECONDS;
import static dev.poolsight.system.oncall.Scenes.POOL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.http.HtmlExport;
import dev.poolsight.agent.publish.Answer;
import dev.poolsight.agent.result.ServiceResult;
import dev.poolsight.testkit.sim.Scrape;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalTime;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.openqa.selenium.interactions.Actions;

/** What someone on call sees in real Chromium, on the live page and in the saved file. */
class IncidentPageTest extends BrowserFixture {

  @BeforeAll
  static void start() {
    browser.emulate(1280, "light");
  }

  @Test
  void theChartsFollowTheVerdictAndShowLoadOutrunningThroughput() throws Exception {
    ServiceResult slowed = Site.assessed(Scenes.slowed("orders", ONSET_SECONDS + 20));

    for (String url : liveAndSaved(slowed)) {
      browser.driver.get(url);
      browser.shows("#verdict", slowed.report().verdict());
      assertThat(browser.all("section"))
          .extracting(card -> card.getDomAttribute("id"))
          .startsWith("verdict", "timeline");
      assertThat(browser.all("#timeline canvas")).hasSize(4);
      // Five connections held for 200 ms complete 25 a second, of the 40 that arrive.
      assertThat(latest("load", "Arriving")).isCloseTo(40, withinPercentage(20));
      assertThat(latest("load", "Completed")).isCloseTo(25, withinPercentage(20));
      assertThat(latest("hold", POOL)).isCloseTo(200, withinPercentage(20));
      assertThat(latest("waiting", POOL)).isCloseTo(195, withinPercentage(5));
    }
    browser.inspect("slowdown");

    new Actions(browser.driver)
        .moveToElement(browser.find("#timeline-load .trace"), -100, 0)
        .perform();
    browser.eventually(() -> assertThat(latest("hold", POOL)).isCloseTo(40, withinPercentage(25)));
  }

  @Test
  void aSlowdownIsMarkedWhenItBegan() throws Exception {
    List<Scrape> scrapes = Scenes.slowed("orders", ONSET_SECONDS + 20);

    for (String url : liveAndSaved(Site.assessed(scrapes))) {
      browser.driver.get(url);
      assertMarked("Slowdown", scrapes);
    }
  }

  @Test
  void aHangShowsNoHeadroomAndNoSettingToCopy() throws Exception {
    List<Scrape> scrapes = Scenes.hung("gateway", ONSET_SECONDS + 20);

    for (String url : liveAndSaved(Site.assessed(scrapes))) {
      browser.driver.get(url);
      assertMarked("Stalled", scrapes);
      browser.shows("#timeline-load", "Arriving", "Completed 0/s");
      // Each hung request keeps a socket open, so the 40 a second that still arrive can be counted.
      assertThat(browser.find("#timeline-load").getText())
          .containsPattern("Arriving (3[5-9]|4[0-4])(\\.\\d)?/s");
      browser.shows("#changes", "No size will help");
      assertThat(browser.find("#verdict").getText()).doesNotContain("Saturates", "%");
      assertThat(browser.all(".setting, #throughput, #time")).isEmpty();
    }
    browser.inspect("hang");
    browser.driver.get(site.url());
    browser.shows("tbody", "gateway", "Saturated");
    assertThat(browser.all("tbody .meter")).isEmpty();
  }

  @Test
  void trialAndUnsafeAdviceAreMarked() throws Exception {
    ServiceResult rising = Site.assessed(Scenes.rising("orders", 620));

    show(
        Site.edited(
            rising,
            report ->
                report
                    .findParents("safe_to_apply")
                    .forEach(
                        advice ->
                            ((ObjectNode) advice).put("trial", true).put("safe_to_apply", false))));

    browser.shows("#changes", "Trial", "Not safe to apply", "The gain is not assured");
    assertThat(browser.all("#changes .tag.ok")).isEmpty();
    browser.inspect("trial");
  }

  @ParameterizedTest
  @CsvSource({"300, 200/s, 25% of saturation", "301, 100 to 301/s, 17% to 50% of saturation"})
  void anIntervalOverThreefoldIsARange(double high, String capacity, String share)
      throws Exception {
    show(
        Site.edited(
            Site.assessed(Scenes.calm("catalogue", 120)),
            report -> {
              report
                  .putObject("saturation_throughput_per_second")
                  .put("low", 100)
                  .put("estimate", 200)
                  .put("high", high);
              report
                  .withObjectProperty("load")
                  .put("demand_per_second", 50)
                  .put("utilisation", 0.25);
            }));

    browser.shows("#verdict .tiles", capacity, share);
    browser.driver.get(site.url());
    browser.shows("tbody", capacity, share.replace(" of saturation", ""));
  }

  private void show(ServiceResult result) {
    site.results = List.of(result);
    browser.driver.get(site.url(result));
  }

  private List<String> liveAndSaved(ServiceResult result) throws Exception {
    site.results = List.of(result);
    Answer answer = new Answer(result, WhatIf.AS_IT_IS, result.report());
    Path file =
        Files.writeString(
            dir.resolve("saved.html"), HtmlExport.render(List.of(answer), WhatIf.AS_IT_IS, null));
    return List.of(site.url(result), file.toUri().toString());
  }

  /** The figure beside a line's name, without its unit. */
  private static double latest(String chart, String line) {
    String legend = browser.find("#timeline-" + chart + " .legend").getText();
    return Double.parseDouble(legend.replaceFirst("(?s).*" + line + " ([\\d.]+).*", "$1"));
  }

  private static void assertMarked(String label, List<Scrape> scrapes) {
    browser.shows(".marks", label + " at ");
    String time =
        browser.find(".marks").getText().replaceFirst("(?s).*" + label + " at (\\S+).*", "$1");
    long truthSeconds = scrapes.get(0).timeMillis() / 1000 + Scenes.CHANGE_SECONDS;
    assertThat(LocalTime.parse(time).toSecondOfDay())
        .isCloseTo(Math.floorMod(truthSeconds, 86_400), within(15));
  }
}
