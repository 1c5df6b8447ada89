package dev.poolsight.testkit.sim;

import java.util.List;

/** One thing that a request does. */
public sealed interface Step {
  /** Time that needs no core: a query, or a call to something with room to spare. */
  static Step sleep(Times times) {
    return new Sleep(times);
  }

  /** Processor time, which takes longer when the cores are shared. */
  static Step compute(Times times) {
    return new Compute(times);
  }

  /** Takes a slot of the pool, and keeps it and every outer slot through the steps inside. */
  static Step hold(String pool, Step... inside) {
    return new Hold(pool, List.of(inside));
  }

  /** Does the step this many times on average: 3.75 is three times, and mostly a fourth. */
  static Step visits(double mean, Step step) {
    return new Visits(mean, step);
  }

  /** Ends this share of requests at once with a server error. */
  static Step fail(double probability) {
    return new Fail(probability);
  }

  /** Does the steps only while {@link Simulation#turn} has this switch on. */
  static Step when(String switchName, Step... steps) {
    return new When(switchName, List.of(steps));
  }

  /** Waits for another service's answer. */
  static Step call(Call call) {
    return new Remote(call);
  }

  /** See {@link #call}. */
  record Remote(Call call) implements Step {}

  /** Starts all of these at once, each on its own, and waits for the last. */
  static Step parallel(List<Step> branches) {
    return new Fork(List.copyOf(branches), true);
  }

  /** Starts this on its own, and goes on. A load test still waits for it to end. */
  static Step detached(Step branch) {
    return new Fork(List.of(branch), false);
  }

  /** Gives up the request thread, as an asynchronous servlet does. It lies within no other step. */
  static Step releaseThread() {
    return new ReleaseThread();
  }

  /** See {@link #parallel} and {@link #detached}. */
  record Fork(List<Step> branches, boolean awaited) implements Step {}

  /** See {@link #releaseThread}. */
  record ReleaseThread() implements Step {}

  /** See {@link #sleep}. */
  record Sleep(Times times) implements Step {}

  /** See {@link #compute}. */
  record Compute(Times times) implements Step {}

  /** See {@link #hold}. */
  record Hold(String pool, List<Step> inside) implements Step {}

  /** See {@link #visits}. */
  record Visits(double mean, Step step) implements Step {}

  /** See {@link #fail}. */
  record Fail(double probability) implements Step {}

  /** See {@link #when}. */
  record When(String switchName, List<Step> steps) implements Step {}
}
