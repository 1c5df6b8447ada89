package dev.poolsight.agent.config;

import java.util.Locale;
import java.util.Set;

/**
 * A host and a port, from whatever names a target: {@code host:port}, a URL, or a socket's path.
 *
 * @param host in lower case; every spelling of loopback is {@code localhost}
 * @param port empty if there is none
 */
public record Address(String host, String port) {
  private static final String LOCAL = "localhost";
  private static final Set<String> LOOPBACK = Set.of("", "127.0.0.1", "[::1]", "0.0.0.0", "[::]");

  public static Address of(String target) {
    int scheme = target.indexOf("://");
    String rest = scheme < 0 ? target : target.substring(scheme + 3);
    int path = rest.indexOf('/');
    rest = path < 0 ? rest : rest.substring(0, path);
    int colon = rest.lastIndexOf(':');
    boolean hasPort = colon > rest.lastIndexOf(']');
    String host = (hasPort ? rest.substring(0, colon) : rest).toLowerCase(Locale.ROOT);
    return new Address(
        LOOPBACK.contains(host) ? LOCAL : host, hasPort ? rest.substring(colon + 1) : "");
  }

  public boolean isLocal() {
    return host.equals(LOCAL);
  }

  @Override
  public String toString() {
    return port.isEmpty() ? host : host + ":" + port;
  }
}
