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
    boolean wholeScrapes) {}
