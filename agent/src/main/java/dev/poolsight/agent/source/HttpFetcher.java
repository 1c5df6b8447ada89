package dev.poolsight.agent.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.poolsight.agent.Printable;
import java.io.ByteArrayOutputStream;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandler;
import java.net.http.HttpResponse.BodySubscribers;
import java.net.http.HttpTimeoutException;
import java.nio.BufferOverflowException;
import java.nio.channels.UnresolvedAddressException;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** HTTP requests that are bounded in time and size. Credentials never follow a redirect. */
final class HttpFetcher {
  private static final int MAX_REDIRECTS = 5;
  private static final int QUOTED_END_CHARS = 200;
  static final int MAX_BODY_BYTES = 32 << 20;

  /** An answer, with the time at which it began to arrive. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Response(int status, byte[] body, long timeMillis) {}

  private final HttpClient client = newClient();
  private final @Nullable String authorization;
  private final Map<String, String> headers;
  private final Duration timeout;
  private final WallClock clock;

  HttpFetcher(
      @Nullable String authorization,
      Map<String, String> headers,
      Duration timeout,
      WallClock clock) {
    this.authorization = authorization;
    this.headers = headers;
    this.timeout = timeout;
    this.clock = clock;
  }

  private static HttpClient newClient() {
    try {
      return HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    } catch (UncheckedIOException e) {
      if (e.getCause() != null && e.getCause().getCause() instanceof GeneralSecurityException) {
        throw TlsFaults.unusableStore(e);
      }
      throw e;
    }
  }

  /** Sends a GET, or a POST of the form, and returns any answer but a redirect or a refusal. */
  Response send(HttpUrl address, String accept, @Nullable String form) throws HttpFailure {
    long deadlineNanos = System.nanoTime() + timeout.toNanos();
    String credentials = credentialsFor(address);
    HttpUrl next = address;
    for (int redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      HttpRequest.Builder request = HttpRequest.newBuilder(next.uri()).header("Accept", accept);
      if (credentials != null && redirects == 0) {
        request.header("Authorization", credentials);
      }
      if (redirects == 0) {
        headers.forEach(request::header);
      }
      if (form != null) {
        request.header("Content-Type", "application/x-www-form-urlencoded");
        request.POST(HttpRequest.BodyPublishers.ofString(form));
      }
      AtomicLong answeredMillis = new AtomicLong();
      ByteArrayOutputStream body = new ByteArrayOutputStream();
      BodyHandler<Void> reader =
          head -> {
            answeredMillis.set(clock.nowMillis());
            return BodySubscribers.ofByteArrayConsumer(
                part -> part.ifPresent(p -> append(body, p)));
          };
      HttpResponse<Void> response =
          await(next, client.sendAsync(request.build(), reader), deadlineNanos);
      int status = response.statusCode();
      if (status == 401 && redirects == 0 && body.toString(UTF_8).contains("no org id")) {
        throw new HttpFailure(
            next,
            "HTTP 401; it needs a tenant, so set "
                + Credentials.HEADERS
                + " to 'X-Scope-OrgID: TENANT'",
            false);
      } else if (status == 401 || status == 403) {
        throw refusal(next, status, credentials != null || !headers.isEmpty(), redirects > 0);
      }
      String location = response.headers().firstValue("Location").orElse(null);
      if (status / 100 != 3 || location == null) {
        return new Response(status, body.toByteArray(), answeredMillis.get());
      }
      next = redirect(next, location);
    }
    throw new HttpFailure(address, "it redirects more than " + MAX_REDIRECTS + " times", false);
  }

  /** What a server said, fit to print: it may have repeated the request's credentials. */
  String redact(HttpUrl address, String said) {
    String header = credentialsFor(address);
    String text = said;
    if (header != null) {
      for (String secret : Credentials.secretsOf(header)) {
        text = text.replace(secret, "***");
      }
    }
    for (String value : headers.values()) {
      text = text.replace(value, "***");
    }
    // Some servers repeat the whole query before they say what is wrong with it.
    return Printable.of(
        text.length() <= 2 * QUOTED_END_CHARS
            ? text
            : text.substring(0, QUOTED_END_CHARS)
                + "..."
                + text.substring(text.length() - QUOTED_END_CHARS));
  }

  private @Nullable String credentialsFor(HttpUrl address) {
    String user = address.uri().getUserInfo();
    return user != null ? Credentials.basic(user) : authorization;
  }

  /** Throwing makes the client hang up on a body that goes on too long. */
  private static void append(ByteArrayOutputStream body, byte[] part) {
    if (part.length > MAX_BODY_BYTES - body.size()) {
      throw new BufferOverflowException();
    }
    body.writeBytes(part);
  }

  /** The client's own time-out ends with the headers, and a body can trickle for ever. */
  private <T> T await(HttpUrl address, Future<T> pending, long deadlineNanos) throws HttpFailure {
    try {
      return pending.get(deadlineNanos - System.nanoTime(), TimeUnit.NANOSECONDS);
    } catch (TimeoutException e) {
      pending.cancel(true);
      throw timedOut(address);
    } catch (ExecutionException e) {
      throw failure(address, e);
    } catch (InterruptedException e) {
      pending.cancel(true);
      Thread.currentThread().interrupt();
      throw new HttpFailure(address, "the wait was interrupted", false);
    }
  }

  private HttpFailure timedOut(HttpUrl address) {
    long millis = timeout.toMillis();
    String limit = millis % 1000 == 0 ? millis / 1000 + " s" : millis + " ms";
    return new HttpFailure(address, "no whole answer in " + limit + "; raise --timeout", true);
  }

  private HttpFailure failure(HttpUrl address, Throwable error) {
    String reason = "the connection broke off, or the answer was not HTTP";
    for (Throwable cause = error; cause != null; cause = cause.getCause()) {
      if (cause instanceof BufferOverflowException) {
        return new HttpFailure(
            address, "the answer is over " + (MAX_BODY_BYTES >> 20) + " MiB", true);
      } else if (cause instanceof HttpTimeoutException) {
        return timedOut(address);
      } else if (cause instanceof UnresolvedAddressException) {
        reason = "its host name is unknown";
      } else if (cause instanceof ConnectException) {
        reason = "nothing accepts connections there; check the host and port";
      } else if (cause instanceof SSLException tls) {
        reason = TlsFaults.reason(tls);
      }
    }
    return new HttpFailure(address, reason, false);
  }

  private static HttpFailure refusal(
      HttpUrl address, int status, boolean hasCredentials, boolean redirected) {
    String advice;
    if (!hasCredentials) {
      advice = "set " + Credentials.TOKEN + " or " + Credentials.BASIC_AUTH;
    } else if (redirected) {
      advice = "credentials do not follow a redirect, so give this URL itself if you trust it";
    } else {
      advice = "it refused the credentials";
    }
    return new HttpFailure(address, "HTTP " + status + "; " + advice, false);
  }

  private static HttpUrl redirect(HttpUrl from, String location) throws HttpFailure {
    HttpUrl to;
    try {
      URI base = from.uri().getRawPath().isEmpty() ? from.uri().resolve("/") : from.uri();
      to = new HttpUrl(base.resolve(new URI(location)));
    } catch (URISyntaxException e) {
      throw new HttpFailure(from, "it redirects to a malformed URL", false);
    }
    if (!to.isHttp() || (from.isSecure() && !to.isSecure())) {
      throw new HttpFailure(from, "it redirects to a URL that is insecure or not HTTP", false);
    }
    return to;
  }
}
