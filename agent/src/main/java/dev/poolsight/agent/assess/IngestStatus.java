package dev.poolsight.agent.assess;

/**
 * What the running agent knows about a service that its metrics do not tell.
 *
 * @param stateLimited whether replicas were left out for want of room
 * @param clockBehindSeconds how old the stamps of live data are, if that is too old; else 0
 */
public record IngestStatus(boolean stateLimited, long clockBehindSeconds) {
  public static final IngestStatus NORMAL = new IngestStatus(false, 0);
}
