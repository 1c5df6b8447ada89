package dev.poolsight.agent.http;

import static java.util.stream.Collectors.joining;

import dev.poolsight.agent.report.Json;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The page, as one document with its style and script inside. The script builds every element from
 * JSON and sets only text, and the policy lets nothing else run or load.
 */
final class Page {
  private static final List<String> SCRIPTS =
      List.of(
          "dom",
          "format",
          "fleet",
          "layers",
          "map",
          "charts",
          "timeline",
          "changes",
          "mix",
          "plan",
          "what-if",
          "service",
          "app");
  private static final String UPLOT = webJar("uplot");
  private static final String STYLE =
      Resources.text(UPLOT + "dist/uPlot.min.css") + Resources.text("page/page.css");
  private static final String SCRIPT =
      library(UPLOT, "dist/uPlot.iife.min.js")
          + library(webJar("dagre"), "dist/dagre.min.js")
          + SCRIPTS.stream()
              .map(name -> Resources.text("page/" + name + ".js"))
              .collect(joining("\n", "\n(() => {\n'use strict';\n", "})();\n"));
  private static final String SAVED_POLICY =
      "default-src 'none'; base-uri 'none'; form-action 'none'; img-src data:; style-src %s; script-src %s"
          .formatted(source(STYLE), source(SCRIPT));
  static final String LIVE_POLICY = SAVED_POLICY + "; connect-src 'self'";

  private Page() {}

  /** The page that asks the agent for its data. */
  static String live() {
    return fill(LIVE_POLICY, "null");
  }

  /** The page with its data inside. */
  static String saved(Object data) {
    // Without '<', no name can close the element that holds the JSON.
    return fill(SAVED_POLICY, Json.MAPPER.valueToTree(data).toString().replace("<", "\\u003c"));
  }

  private static String fill(String policy, String json) {
    Map<String, String> parts =
        Map.of("policy", policy, "style", STYLE, "script", SCRIPT, "data", json);
    return Pattern.compile("\\{\\{(\\w+)}}")
        .matcher(Resources.text("page/page.html"))
        .replaceAll(slot -> Matcher.quoteReplacement(String.valueOf(parts.get(slot.group(1)))));
  }

  private static String source(String inline) {
    return "'sha256-" + Base64.getEncoder().encodeToString(Sha256.of(inline)) + "'";
  }

  private static String library(String folder, String script) {
    return "/*\n"
        + Resources.text(folder + "LICENSE")
        + "*/\n"
        + Resources.text(folder + script)
        + ";\n";
  }

  private static String webJar(String name) {
    String properties =
        Resources.text("/META-INF/maven/org.webjars.npm/" + name + "/pom.properties");
    String version = properties.replaceFirst("(?s).*\\bversion=(\\S+).*", "$1");
    return "/META-INF/resources/webjars/" + name + "/" + version + "/";
  }
}
