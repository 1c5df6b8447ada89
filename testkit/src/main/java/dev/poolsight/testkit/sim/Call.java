package dev.poolsight.testkit.sim;

/**
 * A blocking HTTP call to another service of a {@link ServiceGraph}. The caller keeps all that it
 * holds until the answer comes, and fails if the last attempt does.
 *
 * @param host what the caller's metrics name the callee by
 * @param timeoutSeconds when the caller gives an attempt up; the callee works on regardless
 */
public record Call(String service, String uri, String host, int attempts, double timeoutSeconds) {

  /** One patient attempt, at the service's own name. */
  public static Call to(String service, String uri) {
    return new Call(service, uri, service, 1, Double.POSITIVE_INFINITY);
  }

  public Call withHost(String name) {
    return new Call(service, uri, name, attempts, timeoutSeconds);
  }

  public Call withAttempts(int most) {
    return new Call(service, uri, host, most, timeoutSeconds);
  }

  public Call withTimeout(double seconds) {
    return new Call(service, uri, host, attempts, seconds);
  }
}
