package dev.poolsight.agent.recognise;

/**
 * Where facts come from.
 *
 * @param serviceLabelled false when the service has only the name of the file, URL or topic
 * @param replicaLabelled false when the replica has only the name of the file, URL or topic
 * @param scraper a hash of the labels that name the scraper, or 0 when there are none
 * @param wholeScrapes whether the format keeps a scrape together, so that what it lacks is absent
 */
public record Target(
    String service,
    String replica,
    boolean serviceLabelled,
    boolean replicaLabelled,
    int scraper,
    boolean wholeScrapes) {

  /** A label may hold a whole URL, and the names of replicas and of callees get published. */
  public static String withoutCredentials(String name) {
    int host = name.indexOf("://") + 3;
    int at = host < 3 ? -1 : name.indexOf('@', host);
    int path = at < 0 ? -1 : name.indexOf('/', host);
    return at < 0 || (path >= 0 && path < at)
        ? name
        : name.substring(0, host) + name.substring(at + 1);
  }
}
