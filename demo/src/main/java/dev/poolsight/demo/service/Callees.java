package dev.poolsight.demo.service;

import java.io.IOException;
import java.net.Proxy;
import java.net.URI;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.http.HttpRequest;
import org.springframework.http.client.ClientHttpRequestExecution;
import org.springframework.http.client.ClientHttpResponse;
import org.springframework.http.client.SimpleClientHttpRequestFactory;
import org.springframework.http.client.support.HttpRequestWrapper;
import org.springframework.web.client.RestClient;

/**
 * Calls other sample services by name. An interceptor puts the address in, as a client-side load
 * balancer does, so Spring's own client metrics name the callee and not the loopback address.
 */
final class Callees {
  private final Map<String, Integer> ports = new ConcurrentHashMap<>();
  private final RestClient client;

  Callees(RestClient.Builder instrumented) {
    SimpleClientHttpRequestFactory connections = new SimpleClientHttpRequestFactory();
    connections.setProxy(Proxy.NO_PROXY);
    client = instrumented.requestFactory(connections).requestInterceptor(this::route).build();
  }

  void add(Map<String, Integer> portsByName) {
    ports.putAll(portsByName);
  }

  void call(String name) {
    client.get().uri("http://" + name + "/work").retrieve().toBodilessEntity();
  }

  private ClientHttpResponse route(HttpRequest named, byte[] body, ClientHttpRequestExecution next)
      throws IOException {
    String name = named.getURI().getHost();
    int port = Objects.requireNonNull(ports.get(name), () -> "No port is known for " + name);
    URI address = URI.create("http://127.0.0.1:" + port + named.getURI().getPath());
    return next.execute(
        new HttpRequestWrapper(named) {
          @Override
          public URI getURI() {
            return address;
          }
        },
        body);
  }
}
