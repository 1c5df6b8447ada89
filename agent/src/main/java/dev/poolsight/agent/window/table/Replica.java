package dev.poolsight.agent.window.table;

import dev.poolsight.agent.recognise.FactBatch;
import org.jspecify.annotations.Nullable;

/** All that is kept of one replica. */
public final class Replica {
  private static final long TAKEOVER_MILLIS = 30_000;

  /** The state of a replica whose clock is out of step and not yet explained. */
  public static final class Stray {
    public final long serviceMillisAtStart;
    public int scrapes;

    public Stray(long serviceMillisAtStart) {
      this.serviceMillisAtStart = serviceMillisAtStart;
    }
  }

  public final String id;

  /** For a replica without a label, the file, URL or topic that it was first read from. */
  public final @Nullable String origin;

  public final SeriesTable own;
  public @Nullable SeriesTable container;

  public boolean serviceLabelled;
  public boolean wholeScrapes = true;

  /** Of a pair of scrapers only one is listened to, until it falls silent. */
  public int scraper;

  // Kept by ServiceClock.
  public long offsetMillis;
  public long firstSeenMillis = Long.MAX_VALUE;
  public @Nullable Stray stray;

  private final SeriesTable.Context context;

  public Replica(String id, @Nullable String origin, SeriesTable.Context context) {
    this.id = id;
    this.origin = origin;
    this.context = context;
    this.own = new SeriesTable(context, false);
  }

  public boolean isStray() {
    return stray != null;
  }

  /** Whether only its container has been heard from. */
  public boolean isEmpty() {
    return own.timeline.isEmpty();
  }

  /** The time of its newest scrape, on its own clock. */
  public long headMillis() {
    return head().timeMillis;
  }

  public long lastArrivalMillis() {
    return head().arrivalMillis;
  }

  private Row head() {
    return (isEmpty() && container != null ? container : own).timeline.head();
  }

  public boolean holdsNothing() {
    return isEmpty() && (container == null || container.timeline.isEmpty());
  }

  /** Returns whether anything changed. */
  public boolean add(FactBatch batch) {
    boolean changed = false;
    if (listensTo(batch) && own.add(batch)) {
      changed = true;
      serviceLabelled = batch.target().serviceLabelled();
      // A relay may cut even these formats into single samples.
      wholeScrapes = batch.target().wholeScrapes() && batch.facts().size() > 2;
    }
    if (hasContainerFacts(batch)) {
      container = container == null ? new SeriesTable(context, true) : container;
      changed |= container.add(batch);
    }
    return changed;
  }

  private boolean listensTo(FactBatch batch) {
    int other = batch.target().scraper();
    if (other == 0 || other == scraper) {
      return true;
    }
    long patience = Math.max(TAKEOVER_MILLIS, 2 * own.timeline.stepMillis());
    if (scraper == 0 || isEmpty() || Math.abs(batch.newestMillis() - headMillis()) > patience) {
      // Far behind, it is the other's backlog, unless the other has nothing newer to say either.
      boolean backlog = scraper != 0 && !isEmpty() && batch.newestMillis() < headMillis();
      if (!backlog || batch.arrivalMillis() - lastArrivalMillis() > 2 * patience) {
        scraper = other;
        return true;
      }
    }
    return false;
  }

  private boolean hasContainerFacts(FactBatch batch) {
    // Indexed for speed: this runs for every fact.
    for (int i = 0; i < batch.facts().size(); i++) {
      if (context.catalogue().isOfContainer(batch.facts().get(i).source())) {
        return true;
      }
    }
    return false;
  }
}
