package dev.poolsight.benchmarks.scorecard;

import dev.poolsight.testkit.sim.Load;

/**
 * A simulated run to score.
 *
 * @param load as a share of the service's true capacity
 */
record Case(
    String name,
    Shape shape,
    Draw draw,
    String pattern,
    Load load,
    double seconds,
    double scrapeSeconds,
    long seed) {

  /** Only what metrics cannot tell, as a user would have to write it. */
  String configYaml() {
    return shape == Shape.PIPELINE ? "services: [{name: app, pipeline: [first, second]}]\n" : "";
  }

  Case named(String newName) {
    return new Case(newName, shape, draw, pattern, load, seconds, scrapeSeconds, seed);
  }

  double highestLoadRatio() {
    double highest = 0;
    for (int second = 0; second < seconds; second += 5) {
      highest = Math.max(highest, load.perSecond(second));
    }
    return highest;
  }

  String description() {
    return Sheet.format(
        "%s for %.0f s, scraped every %.0f s; %s",
        pattern, seconds, scrapeSeconds, draw.description());
  }
}
