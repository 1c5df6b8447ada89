package dev.poolsight.agent.recognise;

import dev.poolsight.agent.decode.Sample;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Reads the endpoint and the outcome of a request timer's series, as a catalogue entry says. */
final class RequestLabels {
  /**
   * What one series counts.
   *
   * @param endpoint the method, if there is one, a space and the route; empty without a route
   */
  record Requests(RequestLabels readBy, RequestOutcome outcome, String endpoint) {}

  private record Failure(String label, Predicate<String> test) {}

  private final PoolNameTemplates routes = new PoolNameTemplates();
  private final PoolNameTemplates methods = new PoolNameTemplates();
  private final List<Failure> failures = new ArrayList<>();

  void addRoute(String template) {
    routes.add(template);
  }

  void addMethod(String template) {
    methods.add(template);
  }

  void addFailure(String label, String pattern) {
    failures.add(new Failure(label.replace('.', '_'), Selector.regex(pattern)));
  }

  Requests read(Sample sample, List<String> probePaths) {
    String route = routes.of(sample);
    if (route != null && isProbe(route, probePaths)) {
      return new Requests(this, RequestOutcome.PROBE, "");
    } else if (failed(sample)) {
      return new Requests(this, RequestOutcome.FAILURE, "");
    }
    String method = methods.of(sample);
    return new Requests(
        this,
        RequestOutcome.SUCCESS,
        route == null ? "" : method == null ? route : method + " " + route);
  }

  private boolean failed(Sample sample) {
    for (Failure failure : failures) {
      String value = sample.labels().getOrDefault(failure.label, "");
      if (!value.isEmpty()) {
        return failure.test.test(value);
      }
    }
    return false;
  }

  private static boolean isProbe(String path, List<String> probePaths) {
    for (String probe : probePaths) {
      boolean coversPathsBeneath = probe.length() > 1 && probe.endsWith("/");
      boolean matches =
          coversPathsBeneath
              ? path.startsWith(probe)
                  || (path.length() == probe.length() - 1 && probe.startsWith(path))
              : path.equals(probe);
      if (matches) {
        return true;
      }
    }
    return false;
  }
}
