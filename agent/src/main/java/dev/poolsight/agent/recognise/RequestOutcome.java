package dev.poolsight.agent.recognise;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What kind of requests one series of a request timer counts. */
enum RequestOutcome {
  SUCCESS(0),
  FAILURE(1),
  PROBE(2);

  private static final List<String> PATH_LABELS =
      List.of("uri", "http_route", "route", "path", "handler", "http_target", "endpoint");
  private static final List<String> STATUS_LABELS =
      List.of("status", "http_response_status_code", "http_status_code", "status_code", "code");

  /** Its place among the request timer's pairs of facts. */
  final int pair;

  RequestOutcome(int pair) {
    this.pair = pair;
  }

  static RequestOutcome of(Map<String, String> labels, List<String> probePaths) {
    String path = first(labels, PATH_LABELS);
    if (path != null && isProbe(path, probePaths)) {
      return PROBE;
    }
    String status = first(labels, STATUS_LABELS);
    if (status == null || status.isEmpty()) {
      boolean failed =
          labels.containsKey("error_type") || "SERVER_ERROR".equals(labels.get("outcome"));
      return failed ? FAILURE : SUCCESS;
    }
    return status.charAt(0) == '5' || status.equals("429") ? FAILURE : SUCCESS;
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

  private static @Nullable String first(Map<String, String> labels, List<String> keys) {
    for (String key : keys) {
      String value = labels.get(key);
      if (value != null) {
        return value;
      }
    }
    return null;
  }
}
