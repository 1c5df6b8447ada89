package dev.poolsight.agent.stream.cluster;

import dev.poolsight.agent.Printable;
import dev.poolsight.agent.stream.internals.KafkaConventions;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.List;
import java.util.Objects;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.GroupAuthorizationException;
import org.apache.kafka.common.errors.SaslAuthenticationException;
import org.apache.kafka.common.errors.SslAuthenticationException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.errors.TransactionalIdAuthorizationException;
import org.apache.kafka.common.errors.UnsupportedSaslMechanismException;
import org.jspecify.annotations.Nullable;

/** Turns Kafka's exceptions into one line that says what to do, with no secret in it. */
public final class KafkaFaults {
  private final ClientSettings settings;
  private final TopicNames topics;

  public KafkaFaults(ClientSettings settings, TopicNames topics) {
    this.settings = settings;
    this.topics = topics;
  }

  /** A fault whose message is already fit to show. */
  public static final class Explained extends RuntimeException {
    private static final long serialVersionUID = 1;

    public Explained(String message) {
      super(message);
    }
  }

  static String missingPermission(String operations, String resource) {
    return "Kafka denies %s on %s. Grant it to the agent's user; docs/kafka.md lists the ACLs."
        .formatted(operations, resource);
  }

  static boolean isUnresolvable(Throwable failure) {
    return KafkaConventions.isUnresolvableAddress(root(failure));
  }

  static String ofSettings(Throwable failure, SecretRedactor secrets) {
    // The JAAS parser quotes the word at which it gave up, which can be part of a password.
    if (causes(failure).stream().anyMatch(KafkaConventions::isFromJaasParser)) {
      return "Kafka property sasl.jaas.config is missing or malformed. Write it as: LOGIN_MODULE"
          + " required username=\"NAME\" password=\"PASSWORD\";";
    }
    Throwable root = root(failure);
    String why = clean(root, secrets);
    if (root instanceof NoSuchFileException || root instanceof AccessDeniedException) {
      return "Cannot read " + why + ", which a Kafka property names. Check the path and its owner.";
    }
    for (Throwable cause : causes(failure)) {
      if (KafkaConventions.isUnreadableKeyStore(cause)) {
        return clean(cause, secrets) + ". Check the file, its type and its password.";
      }
    }
    return "Kafka refuses its properties: " + why + ". Correct them and start again.";
  }

  public String explain(Throwable failure) {
    for (Throwable cause : causes(failure)) {
      String known = known(cause);
      if (known != null) {
        return known;
      }
    }
    if (root(failure) instanceof TimeoutException || isUnresolvable(failure)) {
      return ("Cannot reach Kafka at %s. Check that it runs, that the addresses it advertises"
              + " resolve here, and that its listener speaks %s (security.protocol).")
          .formatted(settings.bootstrapServers(), settings.securityProtocol());
    }
    Throwable root = root(failure);
    return "Kafka processing failed with %s: %s."
        .formatted(root.getClass().getSimpleName(), clean(root, settings.secrets()));
  }

  private @Nullable String known(Throwable cause) {
    if (cause instanceof Explained) {
      return message(cause);
    } else if (cause instanceof GroupAuthorizationException) {
      return missingPermission("Read", "group " + topics.applicationId());
    } else if (cause instanceof TransactionalIdAuthorizationException) {
      return missingPermission("Write", "transactional ids prefixed " + topics.applicationId());
    } else if (cause instanceof TopicAuthorizationException denied
        && !denied.unauthorizedTopics().isEmpty()) {
      String topic = new TreeSet<>(denied.unauthorizedTopics()).first();
      return missingPermission(Cluster.spell(Cluster.needs(topics, topic)), "topic " + topic);
    } else if (cause instanceof AuthorizationException) {
      return missingPermission("access", "a resource (" + clean(cause, settings.secrets()) + ")");
    } else if (cause instanceof SslAuthenticationException) {
      return "The TLS handshake with Kafka failed: "
          + clean(root(cause), settings.secrets())
          + ". Check ssl.truststore.location, and that the certificate names the broker's host.";
    } else if (cause instanceof SaslAuthenticationException) {
      return "Kafka refused the login. Check the user name and password in sasl.jaas.config.";
    } else if (cause instanceof UnsupportedSaslMechanismException) {
      return clean(cause, settings.secrets()) + ". Set sasl.mechanism to one of them.";
    }
    return null;
  }

  public static Throwable root(Throwable failure) {
    List<Throwable> causes = causes(failure);
    return causes.get(causes.size() - 1);
  }

  private static List<Throwable> causes(Throwable failure) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause).toList();
  }

  private static String message(Throwable failure) {
    return Objects.requireNonNullElse(failure.getMessage(), failure.getClass().getSimpleName());
  }

  private static String clean(Throwable failure, SecretRedactor secrets) {
    return Printable.brief(secrets.hideIn(message(failure)).strip().replaceFirst("\\.$", ""));
  }
}
