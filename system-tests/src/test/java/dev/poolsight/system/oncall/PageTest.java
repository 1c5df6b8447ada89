package dev.poolsight.system.oncall;

import static dev.poolsight.system.oncall.Scenes.ONSET_SECONDS;
import static dev.poolsight.system.oncall.Scenes.POOL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.poolsight.agent.assess.WhatIf;
import dev.poolsight.agent.cli.Main;
import dev.poolsight.agent.http.HtmlExport;
import dev.poolsight.agent.publish.Answer;
import dev.poolsight.agent.publish.Health;
import dev.poolsight.agent.report.Json;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.result.Predictions;
import dev.poolsight.agent.result.ServiceResult;
import dev.poolsight.testkit.sim.Chain;
import dev.poolsight.testkit.sim.GraphSimulation;
import dev.poolsight.testkit.sim.Load;
import dev.poolsight.testkit.sim.Pool;
import dev.poolsight.testkit.sim.Service;
import dev.poolsight.testkit.sim.Step;
import dev.poolsight.testkit.sim.Times;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.interactions.Actions;

/** The page in real Chromium. Each screen is saved in target/screenshots, to be looked at. */
class PageTest extends BrowserFixture {
  private static final String ODD_SERVICE =
      "a/</script><img src=x> \"q\" {{data}} $1 & 'שלום' " + "w".repeat(90);
  private static final String ODD_POOL = "<b>p=1</b> \"Привет\" \\";

  private static ServiceResult calm;
  private static ServiceResult rising;
  private static ServiceResult saturated;
  private static ServiceResult stalled;
  private static ServiceResult learning;
  private static ServiceResult stale;
  private static ServiceResult odd;

  @BeforeAll
  static void start() throws Exception {
    calm = Site.assessed(Scenes.calm("catalogue", 300));
    rising = Site.assessed(Scenes.rising("orders", 620));
    saturated = Site.assessed(Scenes.saturated("payments", ONSET_SECONDS));
    stalled = Site.assessed(Scenes.stalled("ledger", ONSET_SECONDS + 20));
    learning = Site.assessed(Scenes.under(Scenes.shop("reviews", 0.04), Load.constant(2), 60));
    ServiceResult last = Site.assessed(Scenes.rising("reports", 620));
    stale = last.asStale("No data for 12 minutes.");
    odd =
        Site.assessed(
            Scenes.renamed(
                Scenes.renamed(Scenes.rising("odd", 620), "odd", ODD_SERVICE), POOL, ODD_POOL));
  }

  @BeforeEach
  void reset() {
    site.results = List.of(learning, calm, stale, rising, stalled, saturated);
    browser.emulate(1280, "light");
  }

  @Test
  void anEmptyFleetSaysWhatToCheckAndWhyTheAgentIsNotReady() throws Exception {
    site.results = List.of();
    site.standing = new Health(true, false, "Topic otlp_metrics does not exist yet.");
    browser.driver.get(site.url());

    browser.shows("main", "No services yet", "--topics", "otlp_metrics does not exist yet");
    browser.inspect("empty");
  }

  @Test
  void theFleetIsOrderedByRiskAndUsableByKeyboard() throws Exception {
    browser.driver.get(site.url());
    browser.shows("#tally", "6 services");

    assertThat(names()).endsWith("orders", "reports", "catalogue", "reviews");
    browser.inspect("fleet");
    browser.press("/", "ORD", Keys.ENTER);
    browser.shows("#verdict", rising.report().verdict());
    browser.driver.navigate().back();
    browser.eventually(() -> assertThat(names()).containsExactly("orders"));
  }

  @Test
  void twoThousandServicesArePagedSearchedAndFiltered() throws Exception {
    List<ServiceResult> many = new ArrayList<>();
    for (int i = 0; i < 2000; i++) {
      ServiceResult model = i % 500 == 499 ? saturated : i % 400 == 7 ? rising : calm;
      ObjectNode report = Json.MAPPER.valueToTree(model.report());
      report.put("service", "service-" + i);
      many.add(
          new ServiceResult(
              Json.MAPPER.treeToValue(report, ServiceReport.class), model.basis(), List.of()));
    }
    site.results = many;
    browser.driver.get(site.url());

    browser.shows("#tally", "100 of 2,000");
    browser.inspect("fleet-2000");
    browser.find(".more").click();
    browser.shows("#tally", "200 of 2,000");
    browser.find(".chip.saturated").click();
    assertThat(names()).hasSize(4);
    browser.find("#search").sendKeys("1999");
    browser.driver.navigate().refresh();
    browser.eventually(() -> assertThat(names()).containsExactly("service-1999"));
  }

  @Test
  void aServiceAtRiskShowsItsLimitLayersCurvesAndTheSettingToCopy() throws Exception {
    browser.driver.get(site.url(rising));

    browser.shows(".title", "orders", "At risk");
    browser.shows("#verdict", rising.report().verdict(), "90% interval");
    browser.shows(".layer .layer.is-limit .head", POOL, "Limit", "Bottleneck");
    browser.shows("#time", "Waiting for " + POOL, "Working in " + POOL);
    browser.shows("#findings", rising.report().findings().get(0).message());
    assertThat(browser.all(".plot canvas")).hasSize(2);
    browser.inspect("at-risk");
    new Actions(browser.driver).moveToElement(browser.find("#throughput .plot")).perform();
    browser.shows("#throughput .readout", "At a load of");

    String setting = browser.find(".setting code").getText();
    assertThat(setting).matches("spring.datasource.hikari.maximum-pool-size=[6-9]");
    browser.find(".setting button").click();
    browser.shows(".setting button", "Copied");
    browser.find(".back").click();
    browser.find("#search").sendKeys(Keys.chord(Keys.CONTROL, "v"));
    assertThat(browser.find("#search").getDomProperty("value")).isEqualTo(setting);
  }

  @Test
  void aLimitBeneathThePoolsIsDrawnBeneathThem() throws Exception {
    Path file = dir.resolve("lock.html");
    Path recording = Shipped.path("benchmarks/recordings/two-slot-lock/scrapes.prom.gz");
    PrintWriter ignored = new PrintWriter(Writer.nullWriter());
    assertThat(
            Main.run(ignored, ignored, "analyze", recording.toString(), "--html", file.toString()))
        .isZero();
    browser.driver.get(file.toUri().toString());

    browser.shows(".layer .layer .layer.is-limit .head", "Downstream", "Limit");
    browser.shows("#verdict", "Beneath " + POOL);
    browser.shows("#time", "Waiting downstream");
    browser.inspect("downstream");
  }

  @Test
  void aSavingIsFoldedAwayAndStaysOpenOnceOpened() throws Exception {
    // A saving is advised only after a whole day, which takes too long to simulate.
    site.results =
        List.of(
            Site.edited(
                calm,
                report ->
                    ((ObjectNode) report.at("/pools/1"))
                        .put("recommended_size", 4)
                        .withObjectProperty("advice")
                        .put("benefit", "unused")
                        .put("setting", "maximum-pool-size=4")));
    browser.driver.get(site.url(calm));

    browser.shows("#changes", "Nothing is needed", "optional change");
    assertThat(browser.find(".setting").isDisplayed()).isFalse();
    browser.find("summary").sendKeys(Keys.ENTER);
    browser.find("input[name=load]").sendKeys("100", Keys.ENTER);
    browser.find("#outcome");
    browser.shows("#changes", "maximum-pool-size=4", "unused");
  }

  @Test
  void eachStateSaysWhatItIs() throws Exception {
    Map<String, ServiceResult> screens =
        Map.of("ok", calm, "saturated", saturated, "learning", learning, "stale", stale);
    for (Map.Entry<String, ServiceResult> screen : screens.entrySet()) {
      browser.driver.get(site.url(screen.getValue()));
      browser.shows("#verdict." + screen.getKey(), screen.getValue().report().verdict());
      browser.inspect(screen.getKey());
    }
    browser.driver.get(site.url(stalled));
    browser.shows("#findings", "Leak", "Critical");
    browser.shows("#changes", "No size will help");
    assertThat(browser.all(".setting")).isEmpty();
    browser.inspect("stalled");
    browser.driver.get(site.url(learning));
    assertThat(browser.find("#verdict").getText()).doesNotContain("Saturates at");
    browser.driver.get(site.url() + "?service=gone");
    browser.shows("main", "No service is named gone");
    browser.inspect("unknown");
  }

  @Test
  void whatIfIsAnsweredByKeyboardAndKeptInTheUrl() throws Exception {
    browser.driver.get(site.url(rising));
    browser.find("input[name='size " + POOL + "']").sendKeys("10");
    browser.find("input[name=load]").sendKeys("300", Keys.TAB, "2", Keys.ENTER);
    browser.shows("#outcome", "a load of 300/s, 2 replicas, " + POOL + " at 10");
    browser.driver.navigate().refresh();

    String capacity = browser.find("#outcome .tiles > :nth-child(2) b").getText();
    assertThat(Double.parseDouble(capacity.replace("/s", "")))
        .isCloseTo(2 * 10 / 0.04, withinPercentage(10));
    assertThat(browser.find("input[name=replicas]").getDomProperty("value")).isEqualTo("2");
    browser.inspect("what-if");
    browser.find("#clear").click();
    browser.eventually(() -> assertThat(browser.all("#outcome")).isEmpty());
    assertThat(browser.driver.getCurrentUrl()).isEqualTo(site.url(rising));
    browser.find("#use-advice").click();
    browser.shows("#outcome", "higher than now");
  }

  @Test
  void aLoadIsFollowedDownTheCallsAndItsPlanCanBeTried() throws Exception {
    site.results = Site.fleet(Chain.record(new GraphSimulation(Chain.GRAPH, 1)));
    browser.driver.get(site.url() + "?service=storefront");
    browser.find("input[name='size in 0']").sendKeys("5", Keys.ENTER);
    browser.shows("#outcome", "db in stock at 5", "higher than now");

    browser.find("input[name=load]").sendKeys("200", Keys.ENTER);
    browser.shows("#plan", "does not carry 200", "Grow db in basket", "Run stock on 2 replicas");
    browser.inspect("plan");
    browser.find("#use-plan").click();
    browser.shows("#plan", "carries 200 requests/s with no change");
    browser.driver.navigate().refresh();
    browser.shows("#outcome", "2 replicas of stock");
    browser.emulate(390, "dark");
    browser.inspect("plan-phone");

    browser.find("#clear").click();
    browser.eventually(() -> assertThat(browser.all("#outcome, #plan")).isEmpty());
    assertThat(browser.driver.getCurrentUrl()).endsWith("?service=storefront");
  }

  @Test
  void aBadQuestionInTheUrlIsExplainedBesideThePresentState() {
    browser.driver.get(site.url(rising) + "&set=cache%3D4");

    browser.shows("#what-if-error", "cache");
    browser.shows("#verdict", rising.report().verdict());
  }

  @Test
  void aRefreshKeepsWhatIsBeingTypedAndALostAgentIsAnnounced() throws Exception {
    browser.driver.get(site.url(rising));
    WebElement load = browser.find("input[name=load]");
    load.sendKeys("12");
    site.results = List.of(rising.asStale("Silent."));

    browser.shows("#verdict.stale", "Silent."); // Waits for the page's own timer.
    assertThat(browser.driver.switchTo().activeElement()).isEqualTo(load);
    assertThat(load.getDomProperty("value")).isEqualTo("12");
    site.close();
    load.sendKeys(Keys.ENTER);
    browser.shows("#trouble", "Cannot reach the agent", "What you see is from");
    browser.inspect("unreachable");
  }

  @Test
  void itFollowsTheSystemsThemeAndFitsAPhone() throws Exception {
    browser.emulate(1280, "dark");
    browser.driver.get(site.url(rising));
    browser.find(".plot canvas");
    String dark = browser.find("body").getCssValue("background-color");
    browser.inspect("dark");
    browser.find("#theme").click();
    browser.driver.navigate().refresh();
    assertThat(browser.find("body").getCssValue("background-color")).isNotEqualTo(dark);

    browser.emulate(360, "light");
    browser.driver.get(site.url(rising));
    browser.find(".plot canvas");
    browser.inspect("phone");
    browser.find(".back").click();
    browser.shows("#tally", "6 services");
    browser.inspect("phone-fleet");
  }

  @Test
  void namesWithMarkupQuotesAndOtherScriptsShowAsText() throws Exception {
    site.results = List.of(odd, calm);
    Path file = dir.resolve("odd.html");
    List<Answer> answers =
        site.results.stream()
            .map(each -> new Answer(each, WhatIf.AS_IT_IS, each.report()))
            .toList();
    Files.writeString(file, HtmlExport.render(answers, WhatIf.AS_IT_IS, null));
    for (String url : List.of(file.toUri().toString(), site.url())) {
      browser.driver.get(url);
      browser.eventually(() -> assertThat(names()).containsExactly(ODD_SERVICE, "catalogue"));
      browser.inspect("odd-names-fleet");
      browser.find("tbody a").click();
      browser.shows("h1", ODD_SERVICE);
      browser.shows(".layer.is-limit h3", ODD_POOL);
      assertThat(browser.all("main img, main script, bdi *")).isEmpty();
    }
    browser.find("#use-advice").click();
    browser.shows("#outcome h2", ODD_POOL);
    browser.inspect("odd-names");
    browser.emulate(360, "light");
    browser.inspect("odd-names-phone");
  }

  @Test
  void anotherMixCanBeAskedFor() throws Exception {
    Service shop =
        Service.named("market")
            .with(Pool.tomcat(200))
            .with(Pool.hikari(POOL, 4))
            .endpoint("/browse", 4, Step.hold(POOL, Step.sleep(Times.uniform(0.01))))
            .endpoint("/<b>pay</b>,now", 1, Step.hold(POOL, Step.sleep(Times.uniform(0.1))));
    ServiceResult market = Site.assessed(Scenes.under(shop, Load.constant(80), 200));
    site.results = List.of(market);
    browser.driver.get(site.url(market));
    browser.shows("#mix", "/<b>pay</b>,now is", "of connection time");

    browser.find("input[name^='share /<b>']").sendKeys("50", Keys.ENTER);
    browser.shows("#outcome", "another mix", "would be saturated");
    browser.shows("#mix", "50% of requests and 91% of connection time");
    browser.driver.navigate().refresh();
    browser.shows("#outcome", "another mix");
    assertThat(browser.find("input[name^='share /<b>']").getDomProperty("value")).isEqualTo("50");
    browser.inspect("mix");
  }

  @Test
  void theSavedFileShowsTheSameViewAndLoadsNothing() throws Exception {
    Path file = dir.resolve("report.html");
    WhatIf question = new WhatIf(Map.of("hikari", 10), null, 200.0);
    Answer answer = new Answer(saturated, question, Predictions.report(saturated, question));
    Files.writeString(file, HtmlExport.render(List.of(answer), question, null));
    browser.driver.get(file.toUri().toString());

    browser.shows("#verdict", saturated.report().verdict());
    browser.shows("#outcome", "a load of 200/s, " + POOL + " at 10");
    assertThat(browser.all(".plot canvas")).hasSize(2);
    assertThat(browser.number("performance.getEntriesByType('resource').length")).isZero();
    browser.inspect("saved");
  }

  @Test
  void aProtectedAgentLetsPeopleInByTokenOrPassword() throws Exception {
    Path secret = Files.writeString(dir.resolve("secret"), "open-sesame\n");
    try (Site guarded = new Site("{token_file: '" + secret + "'}")) {
      guarded.results = List.of(calm);
      browser.driver.get(guarded.url(calm));
      browser.find("#token").sendKeys("wrong", Keys.ENTER);
      browser.shows("main", "refused that token");
      browser.inspect("sign-in");
      browser.press("open-sesame", Keys.ENTER);
      browser.shows("#verdict", calm.report().verdict());
    }
    try (Site guarded = new Site("{username: ops, password_file: '" + secret + "'}")) {
      guarded.results = List.of(calm);
      browser.driver.get(guarded.url().replace("//", "//ops:open-sesame@"));
      browser.find("tbody a").click();
      browser.shows("#verdict", calm.report().verdict());
    }
  }

  private static List<String> names() {
    return browser.all("tbody a").stream().map(WebElement::getText).toList();
  }
}
