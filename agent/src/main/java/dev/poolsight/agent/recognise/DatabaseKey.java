package dev.poolsight.agent.recognise;

/**
 * The name under which a database's facts are grouped, and its record is published. It stands where
 * a service's name does, so one agent sees the exporter and the machine, whatever their jobs are.
 */
public final class DatabaseKey {
  private static final String PREFIX = "database://";
  private static final String HOST_PREFIX = "host://";

  private DatabaseKey() {}

  public static String of(String instance) {
    return PREFIX + instance;
  }

  public static boolean matches(String key) {
    return key.startsWith(PREFIX);
  }

  public static String instance(String key) {
    return key.substring(PREFIX.length());
  }

  /** The replica under which the facts of a database's host are kept. */
  public static String hostReplica(String machine) {
    return HOST_PREFIX + machine;
  }
}
