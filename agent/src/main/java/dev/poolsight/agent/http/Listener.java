package dev.poolsight.agent.http;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.config.HttpConfig;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.net.UnknownHostException;
import java.nio.channels.ServerSocketChannel;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.Collections;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.eclipse.jetty.server.AbstractConnectionFactory;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.SecureRequestCustomizer;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.jspecify.annotations.Nullable;

/**
 * The bound socket, with TLS if configured. It is opened before the server starts, so that a busy
 * port or a wrong key store ends in one clear line.
 */
record Listener(ServerSocketChannel channel, @Nullable SSLContext tls) {

  static Listener open(String bind, int port, HttpConfig config, SecretReader secrets) {
    SSLContext tls = tls(config, secrets);
    if (port < 0 || port > 65_535) {
      throw new BadInputException("--port must be from 0 to 65535, not " + port + ".");
    }
    try {
      return new Listener(bind(new InetSocketAddress(InetAddress.getByName(bind), port)), tls);
    } catch (UnknownHostException e) {
      throw new BadInputException(
          "--bind " + bind + " is not an address. Use 127.0.0.1, or 0.0.0.0 for all.", e);
    } catch (IOException e) {
      throw new BadInputException(
          "Cannot listen on %s port %d: %s. Choose another with --port or --bind."
              .formatted(bind, port, e.getMessage()),
          e);
    }
  }

  int port() {
    return channel.socket().getLocalPort();
  }

  boolean isLoopback() {
    return channel.socket().getInetAddress().isLoopbackAddress();
  }

  ServerConnector connector(Server server, HttpConfiguration http) {
    http.setSendServerVersion(false);
    // Otherwise Jetty reads a token as the connection's last one, if they differ only in case.
    http.setHeaderCacheCaseSensitive(true);
    SslContextFactory.Server factory = null;
    if (tls != null) {
      factory = new SslContextFactory.Server();
      factory.setSslContext(tls);
      // Probes and scrapers come by pod address, which no certificate names.
      http.addCustomizer(new SecureRequestCustomizer(/* sniHostCheck= */ false));
    }
    ServerConnector connector =
        new ServerConnector(
            server,
            /* acceptors= */ 1,
            /* selectors= */ 1,
            AbstractConnectionFactory.getFactories(factory, new HttpConnectionFactory(http)));
    connector.setHost(channel.socket().getInetAddress().getHostAddress());
    try {
      connector.open(channel);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return connector;
  }

  private static ServerSocketChannel bind(InetSocketAddress address) throws IOException {
    ServerSocketChannel channel = ServerSocketChannel.open();
    try {
      return channel.setOption(StandardSocketOptions.SO_REUSEADDR, true).bind(address);
    } catch (IOException e) {
      channel.close();
      throw e;
    }
  }

  private static @Nullable SSLContext tls(HttpConfig config, SecretReader secrets) {
    String file = config.keyStore();
    String password =
        secrets.read(
            "http.key_store_password_file",
            config.keyStorePasswordFile(),
            "POOLSIGHT_HTTP_KEY_STORE_PASSWORD");
    if (file == null) {
      if (password != null) {
        throw new BadInputException(
            "A key store password is set, but TLS is off. Set http.key_store.");
      }
      return null;
    }
    char[] characters = password == null ? new char[0] : password.toCharArray();
    try {
      KeyStore store = KeyStore.getInstance(new File(file), characters);
      requireKey(store);
      KeyManagerFactory keys =
          KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
      keys.init(store, characters);
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(keys.getKeyManagers(), null, null);
      return context;
    } catch (IOException | GeneralSecurityException | IllegalArgumentException e) {
      throw new BadInputException(
          ("Cannot use the key store %s: %s. http.key_store must name a PKCS #12 or JKS file, with"
                  + " its password in http.key_store_password_file or"
                  + " POOLSIGHT_HTTP_KEY_STORE_PASSWORD.")
              .formatted(file, e.getMessage()),
          e);
    }
  }

  private static void requireKey(KeyStore store) throws GeneralSecurityException {
    for (String alias : Collections.list(store.aliases())) {
      if (store.entryInstanceOf(alias, KeyStore.PrivateKeyEntry.class)) {
        return;
      }
    }
    throw new GeneralSecurityException("it holds no private key");
  }
}
