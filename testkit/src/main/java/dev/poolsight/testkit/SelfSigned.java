package dev.poolsight.testkit;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** A key and certificate for 127.0.0.1, and a trust store with the certificate alone. */
public record SelfSigned(Path keyStore, Path trustStore) {
  public static final String PASSWORD = "changeit";

  public static SelfSigned in(Path dir)
      throws IOException, InterruptedException, GeneralSecurityException {
    SelfSigned made = new SelfSigned(dir.resolve("key.p12"), dir.resolve("trust.p12"));
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    command.addAll(List.of("-genkeypair", "-alias", "test", "-keyalg", "EC", "-dname", "CN=test"));
    command.addAll(List.of("-ext", "san=ip:127.0.0.1", "-storepass", PASSWORD));
    command.addAll(List.of("-keystore", made.keyStore.toString(), "-J-XX:TieredStopAtLevel=1"));
    if (new ProcessBuilder(command).start().waitFor() != 0) {
      throw new IOException("Failed: " + command);
    }
    KeyStore trust = KeyStore.getInstance("PKCS12");
    trust.load(null, null);
    trust.setCertificateEntry("test", open(made.keyStore).getCertificate("test"));
    try (OutputStream out = Files.newOutputStream(made.trustStore)) {
      trust.store(out, PASSWORD.toCharArray());
    }
    return made;
  }

  /** Presents the certificate, and trusts it. */
  public SSLContext context() throws IOException, GeneralSecurityException {
    KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(open(keyStore), PASSWORD.toCharArray());
    TrustManagerFactory trust =
        TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    trust.init(open(trustStore));
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
    return context;
  }

  private static KeyStore open(Path file) throws IOException, GeneralSecurityException {
    return KeyStore.getInstance(file.toFile(), PASSWORD.toCharArray());
  }
}
