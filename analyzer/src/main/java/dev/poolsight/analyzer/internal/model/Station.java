package dev.poolsight.analyzer.internal.model;

import org.jspecify.annotations.Nullable;

/**
 * Something that work queues for: a pool, a replica's cores, or servers that no metric shows.
 *
 * @param parent the pool whose slot a caller keeps while it is here; null where work enters
 * @param servers slots or cores; infinite when there is no bound, or none that we know of
 * @param backgroundBusy servers that leaks, background work and idle cost keep from requests
 * @param visits for each visit to the parent
 * @param ownSeconds one visit when nothing queues, without the pools beneath it
 * @param variability the squared coefficient of variation of that time
 * @param contention how much each queued caller slows the servers, as a share of their speed
 * @param slowError with fastError, the standard error of the log of its demand on either side
 * @param heldRatio the share of its visits' time, waits included, for which the parent's slot is
 *     held: 1 when they take turns, less when they overlap or others make some, 0 if none is
 *     awaited
 */
public record Station(
    Id id,
    @Nullable String parent,
    double servers,
    double backgroundBusy,
    double visits,
    double ownSeconds,
    double variability,
    double contention,
    double slowError,
    double fastError,
    double heldRatio) {

  /** A station that is all but lost still lets a trickle through. */
  private static final double LEAST_USABLE_SERVERS = 0.05;

  /** What a station is. The solvers ask only for these properties, never for the kind. */
  public enum Kind {
    POOL(true, false),
    CPU(false, false),
    HIDDEN(false, true),
    /** A called service or a database. It comes from the graph, and is never part of a fit. */
    DEPENDENCY(false, true);

    private final boolean timedApart;
    private final boolean shared;

    Kind(boolean timedApart, boolean shared) {
      this.timedApart = timedApart;
      this.shared = shared;
    }

    /** Whether it has its own timer. If not, its time is a part of its parent's own time. */
    public boolean timedApart() {
      return timedApart;
    }

    /** Whether one serves all the replicas. If not, each has its own. */
    public boolean shared() {
      return shared;
    }
  }

  /** Names a station. One that is not a pool takes the name of the pool that it lies beneath. */
  public record Id(Kind kind, String name) {
    public static final Id CPU = new Id(Kind.CPU, "");

    public static Id pool(String name) {
      return new Id(Kind.POOL, name);
    }

    public static Id hidden(String pool) {
      return new Id(Kind.HIDDEN, pool);
    }

    public static Id dependency(String pool) {
      return new Id(Kind.DEPENDENCY, pool);
    }
  }

  /** A station whose callers each keep a slot of the parent throughout. */
  public Station(
      Id id,
      @Nullable String parent,
      double servers,
      double backgroundBusy,
      double visits,
      double ownSeconds,
      double variability,
      double contention,
      double slowError,
      double fastError) {
    this(
        id,
        parent,
        servers,
        backgroundBusy,
        visits,
        ownSeconds,
        variability,
        contention,
        slowError,
        fastError,
        1);
  }

  /** A station with exponential times and no contention, visited once. */
  public static Station of(
      Id id,
      @Nullable String parent,
      double servers,
      double backgroundBusy,
      double ownSeconds,
      double relativeError) {
    return new Station(
        id, parent, servers, backgroundBusy, 1, ownSeconds, 1, 0, relativeError, relativeError);
  }

  public String name() {
    return id.name;
  }

  public Kind kind() {
    return id.kind;
  }

  public boolean bounded() {
    return Double.isFinite(servers);
  }

  /** Whole servers; 0 if there is no bound. */
  public int size() {
    return bounded() ? (int) Math.ceil(servers) : 0;
  }

  public double usableServers() {
    return Math.max(LEAST_USABLE_SERVERS, servers - backgroundBusy);
  }

  /** Visits a second, if nothing beneath it holds them up. */
  public double capacityPerSecond() {
    return usableServers() / ownSeconds;
  }

  public double utilisation(double visitsPerSecond) {
    return (backgroundBusy + visitsPerSecond * ownSeconds) / servers;
  }

  /** Its queue over that of exponential service (Allen and Cunneen). */
  public double waitRatio() {
    return (1 + variability) / 2;
  }

  public Station withServers(double count) {
    return copy(count, visits, ownSeconds, variability, contention);
  }

  public Station withOwnSeconds(double seconds) {
    return copy(servers, visits, Math.max(0, seconds), variability, contention);
  }

  public Station withVariability(double squaredVariation) {
    return copy(servers, visits, ownSeconds, squaredVariation, contention);
  }

  public Station withHeldRatio(double ratio) {
    return new Station(
        id,
        parent,
        servers,
        backgroundBusy,
        visits,
        ownSeconds,
        variability,
        contention,
        slowError,
        fastError,
        ratio);
  }

  /** With independent errors added to its own. */
  public Station withFurtherErrors(double slow, double fast) {
    return new Station(
        id,
        parent,
        servers,
        backgroundBusy,
        visits,
        ownSeconds,
        variability,
        contention,
        Math.hypot(slowError, slow),
        Math.hypot(fastError, fast),
        heldRatio);
  }

  /** The same station as the top of a network of its own. */
  Station asEntrance() {
    return new Station(
        id,
        null,
        servers,
        backgroundBusy,
        1,
        ownSeconds,
        variability,
        contention,
        slowError,
        fastError);
  }

  Station withVisits(double count) {
    return copy(servers, count, ownSeconds, variability, contention);
  }

  Station withError(double error) {
    return withFurtherErrors(error, error);
  }

  /** Twice the servers, so that callers no longer crowd them. */
  Station doubled() {
    return copy(2 * servers, visits, ownSeconds, variability, 0);
  }

  private Station copy(
      double count, double often, double seconds, double scatter, double crowding) {
    return new Station(
        id,
        parent,
        count,
        backgroundBusy,
        often,
        seconds,
        scatter,
        crowding,
        slowError,
        fastError,
        heldRatio);
  }
}
