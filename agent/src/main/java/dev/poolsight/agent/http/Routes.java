package dev.poolsight.agent.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.publish.Fleet;
import dev.poolsight.agent.publish.Health;
import dev.poolsight.agent.report.Json;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.Handler;
import io.javalin.http.Header;
import io.javalin.http.HttpResponseException;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What each path answers, and to whom. */
final class Routes {
  private static final Logger LOG = LoggerFactory.getLogger(Routes.class);
  private static final String PROMETHEUS_TEXT = "text/plain; version=0.0.4; charset=utf-8";

  /** Javalin decides on compression from the first write, so that write must be large. */
  private static final int BUFFER_BYTES = 32 * 1024;

  private final Fleet fleet;
  private final Api api;
  private final PrometheusMeterRegistry metrics;
  private final Access access;
  private final byte[] page = Page.live().getBytes(UTF_8);

  Routes(Fleet fleet, Api api, PrometheusMeterRegistry metrics, Access access) {
    this.fleet = fleet;
    this.api = api;
    this.metrics = metrics;
    this.access = access;
  }

  /** The body of every error. */
  record Problem(String error) {}

  Map<String, Handler> byPath() {
    return Map.of(
        "/", this::page,
        "/healthz", context -> probe(context, Health::live),
        "/readyz", context -> probe(context, Health::ready),
        "/runbooks/{name}", Routes::runbook,
        "/metrics", guarded(this::metrics),
        "/api/v1/services", guarded(context -> json(context, api.services(query(context)))),
        "/api/v1/fleet", guarded(context -> json(context, api.summary(query(context)))),
        "/api/v1/what-if", guarded(context -> json(context, api.whatIf(query(context)))),
        "/api/v1/openapi.json", guarded(context -> json(context, Api.description())));
  }

  void addTo(RoutesConfig routes) {
    routes.before(Routes::protectiveHeaders);
    byPath()
        .forEach(
            (path, handler) -> {
              routes.get(path, handler);
              // Left alone, Javalin answers HEAD with 200, even for a failing probe.
              routes.head(path, handler);
            });
    routes.exception(BadInputException.class, (e, context) -> problem(context, 400, e));
    routes.exception(
        HttpResponseException.class, (e, context) -> problem(context, e.getStatus(), e));
    routes.exception(Exception.class, Routes::failure);
  }

  private Handler guarded(Handler handler) {
    return context -> {
      if (!allowed(context)) {
        challenge(context);
        throw new HttpResponseException(401, "Send the bearer token, or the user and password.");
      }
      handler.handle(context);
    };
  }

  /** The page holds no data. It is the body of its own refusal too, and then asks for the token. */
  private void page(Context context) {
    if (!allowed(context)) {
      challenge(context);
    }
    context.header("Content-Security-Policy", Page.LIVE_POLICY + "; frame-ancestors 'none'");
    context.contentType("text/html; charset=utf-8").result(page);
  }

  /** Probes need no credentials, but the reason can name brokers and topics, so it does. */
  private void probe(Context context, Predicate<Health> test) {
    Health health = fleet.health();
    boolean good = test.test(health);
    String text = good ? "ok" : allowed(context) ? health.reason() : "unavailable";
    context.status(good ? 200 : 503).contentType("text/plain; charset=utf-8");
    context.result((text + "\n").getBytes(UTF_8));
  }

  /** Alerts link here. Runbooks hold no data, so a browser needs no token to follow the link. */
  private static void runbook(Context context) {
    String name = context.pathParam("name");
    if (!name.matches("\\w+\\.md") || Routes.class.getResource("runbooks/" + name) == null) {
      throw new HttpResponseException(404, "No runbook has that name.");
    }
    context.contentType("text/plain; charset=utf-8");
    context.result(Resources.text("runbooks/" + name).getBytes(UTF_8));
  }

  private void metrics(Context context) throws IOException {
    context.contentType(PROMETHEUS_TEXT);
    OutputStream out = new BufferedOutputStream(context.outputStream(), BUFFER_BYTES);
    metrics.scrape(out, PROMETHEUS_TEXT);
    out.flush();
  }

  private boolean allowed(Context context) {
    return access.allows(context.header(Header.AUTHORIZATION));
  }

  private void challenge(Context context) {
    context.status(401);
    access.challenges().forEach(value -> context.res().addHeader(Header.WWW_AUTHENTICATE, value));
  }

  private static Query query(Context context) {
    return Query.parse(Objects.requireNonNullElse(context.queryString(), ""));
  }

  private static void protectiveHeaders(Context context) {
    context.header("Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'");
    context.header("X-Content-Type-Options", "nosniff");
    context.header("Referrer-Policy", "no-referrer");
    context.header("Cache-Control", "no-store");
  }

  private static void json(Context context, Object document) throws IOException {
    context.contentType("application/json");
    Json.MAPPER.writeValue(context.outputStream(), document);
  }

  private static void problem(Context context, int status, Exception e) {
    if (status == 429) {
      context.header("Retry-After", "1");
    }
    Problem problem = new Problem(String.valueOf(e.getMessage()));
    context.status(status).contentType("application/json");
    context.result(Json.MAPPER.valueToTree(problem).toString().getBytes(UTF_8));
  }

  private static void failure(Exception e, Context context) {
    if (e instanceof IOException && context.res().isCommitted()) {
      return; // The caller hung up.
    }
    LOG.error("An HTTP request failed.", e);
    problem(context, 500, new IllegalStateException("The agent failed. Its log has the cause."));
  }
}
