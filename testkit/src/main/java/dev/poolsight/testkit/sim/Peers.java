package dev.poolsight.testkit.sim;

import java.util.Map;

/**
 * The running services that a call can reach, by name.
 *
 * @param patient whether callers ignore their time-outs, as in a load test
 */
record Peers(Map<String, Simulation> running, boolean patient) {
  static final Peers NONE = new Peers(Map.of(), false);

  Simulation named(String service) {
    Simulation found = running.get(service);
    if (found == null) {
      throw new IllegalArgumentException("No service " + service + " among " + running.keySet());
    }
    return found;
  }
}
