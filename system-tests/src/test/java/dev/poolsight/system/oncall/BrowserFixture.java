package dev.poolsight.system.oncall;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

/** One Chromium for a test class and a site for each test, which fails if any script did. */
abstract class BrowserFixture {
  @TempDir static Path dir;
  static Browser browser;

  final Site site = new Site("{}");

  @BeforeAll
  static void openBrowser() {
    browser = new Browser(dir.resolve("profile"));
  }

  @AfterAll
  static void closeBrowser() {
    if (browser != null) {
      browser.close();
      browser = null;
    }
  }

  @AfterEach
  void noScriptFailed() {
    browser.driver.get("about:blank");
    site.close();
    assertThat(browser.faults()).isEmpty();
  }
}
