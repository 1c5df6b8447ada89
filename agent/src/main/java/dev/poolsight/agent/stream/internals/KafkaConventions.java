package dev.poolsight.agent.stream.internals;

import java.util.Arrays;

/** Names and message texts that Kafka does not promise to keep. */
public final class KafkaConventions {
  private KafkaConventions() {}

  /** The node that the DSL puts in front of the repartition topic of this name. */
  public static String repartitionNode(String name) {
    return name + "-repartition-filter";
  }

  public static boolean isUnresolvableAddress(Throwable failure) {
    return String.valueOf(failure.getMessage()).contains("No resolvable bootstrap");
  }

  public static boolean isUnreadableKeyStore(Throwable failure) {
    return String.valueOf(failure.getMessage()).startsWith("Failed to load SSL keystore");
  }

  public static boolean isFromJaasParser(Throwable failure) {
    return Arrays.stream(failure.getStackTrace())
        .anyMatch(frame -> frame.getClassName().contains(".security.Jaas"));
  }
}
