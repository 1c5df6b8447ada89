package dev.poolsight.agent.source;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.Printable;
import java.security.InvalidAlgorithmParameterException;
import java.security.cert.CertPathBuilderException;
import java.security.cert.CertificateExpiredException;
import java.security.cert.CertificateNotYetValidException;
import javax.net.ssl.SSLException;

/** Says why TLS failed. Java's own messages name its classes, and not the remedy. */
final class TlsFaults {
  private static final String TRUST_FLAGS =
      "-Djavax.net.ssl.trustStore and -Djavax.net.ssl.trustStorePassword in JAVA_OPTS";

  private TlsFaults() {}

  static String reason(SSLException failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof CertPathBuilderException) {
        return "its certificate is not trusted; for a private CA, set " + TRUST_FLAGS;
      }
      if (cause instanceof InvalidAlgorithmParameterException) {
        return "the trust store shows no certificates, as when its password is missing; check "
            + TRUST_FLAGS;
      }
      if (cause instanceof CertificateExpiredException
          || cause instanceof CertificateNotYetValidException) {
        return "its certificate has expired or is not yet valid";
      }
    }
    String message = String.valueOf(failure.getMessage());
    if (message.matches(".*No (subject alternative|name matching).*")) {
      return "its certificate is for another host; use the name that is on the certificate";
    }
    if (message.contains("plaintext connection")) {
      return "it does not speak TLS; try http://";
    }
    return "TLS failed (" + Printable.brief(message) + ")";
  }

  static BadInputException unusableStore(Throwable failure) {
    return new BadInputException(
        "Cannot open Java's trust store or key store. Check the file, which must be PKCS #12 or JKS, and its password: "
            + TRUST_FLAGS
            + ".",
        failure);
  }
}
