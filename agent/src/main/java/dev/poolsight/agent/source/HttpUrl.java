package dev.poolsight.agent.source;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.Printable;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Locale;

/** An HTTP URL. It prints without its user, password and query, any of which may be a secret. */
record HttpUrl(URI uri) {
  static HttpUrl parse(String url) {
    try {
      HttpUrl address = new HttpUrl(new URI(url));
      if (address.isHttp()) {
        return address;
      }
    } catch (URISyntaxException e) {
      // Its message would repeat the URL, with any password.
      throw malformed();
    }
    throw malformed();
  }

  private static BadInputException malformed() {
    return new BadInputException(
        "A source is not a valid http:// or https:// URL. Percent-encode special characters; a"
            + " host name may hold only letters, digits, dots and hyphens.");
  }

  boolean isHttp() {
    String scheme = String.valueOf(uri.getScheme()).toLowerCase(Locale.ROOT);
    return (scheme.equals("http") || scheme.equals("https"))
        && uri.getHost() != null
        && uri.getPort() <= 65_535;
  }

  boolean isSecure() {
    return "https".equalsIgnoreCase(uri.getScheme());
  }

  String hostAndPort() {
    return uri.getHost() + (uri.getPort() < 0 ? "" : ":" + uri.getPort());
  }

  /** The address of a Prometheus API call, given the server's root, a page of it or its API. */
  HttpUrl api(String path, String parameters) {
    String root = uri.getRawPath().replaceFirst("(/graph|/query|/api/v1(/.*)?)?/*$", "");
    // A root's own parameters may pick a tenant. Those of a page or a call are its query.
    boolean isRoot = uri.getRawPath().substring(root.length()).matches("/*");
    String own = isRoot && uri.getRawQuery() != null ? uri.getRawQuery() : "";
    String both = own.isEmpty() || parameters.isEmpty() ? own + parameters : own + "&" + parameters;
    String query = both.isEmpty() ? "" : "?" + both;
    return parse(
        uri.getScheme() + "://" + uri.getRawAuthority() + root + "/api/v1/" + path + query);
  }

  @Override
  public String toString() {
    return uri.getScheme() + "://" + hostAndPort() + Printable.brief(uri.getRawPath());
  }
}
