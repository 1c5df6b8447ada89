package dev.poolsight.testkit.sim;

import java.util.List;

/**
 * Slots with a first-come, first-served queue. Each replica has its own, unless it is hidden.
 *
 * @param contention how much each waiter lengthens the holders' sleeps, as spinning on a lock does
 * @param slotSpeeds one for each slot, or empty when they are alike
 */
public record Pool(
    String name,
    Kind kind,
    int size,
    int queueCapacity,
    double timeoutSeconds,
    double contention,
    List<Double> slotSpeeds) {

  /** The size or queue capacity that has no bound. */
  public static final int UNBOUNDED = Integer.MAX_VALUE;

  /** The name of the request pool. */
  public static final String TOMCAT = "http-nio-8080";

  /** Whose metrics a pool emits. */
  public enum Kind {
    TOMCAT,
    HIKARI,
    /** Gauges only. */
    R2DBC,
    /** No size and no hold time. It opens a connection only when none is free. */
    AGROAL,
    EXECUTOR,
    /** Gauges and a count of tasks, as Spring Boot's own executors give. */
    UNTIMED_EXECUTOR,
    /** Threads that each read partitions of their own: see {@link Service#listener}. */
    LISTENER,
    /** No metrics, and one for all replicas: a lock or the disks of a database. */
    HIDDEN
  }

  public static Pool of(Kind kind, String name, int size) {
    return new Pool(name, kind, size, UNBOUNDED, Double.POSITIVE_INFINITY, 0, List.of());
  }

  /** Request threads. {@link #UNBOUNDED} means virtual threads, whose gauges read -1. */
  public static Pool tomcat(int size) {
    return of(Kind.TOMCAT, TOMCAT, size);
  }

  /** Connections, with HikariCP's default time-out. */
  public static Pool hikari(String name, int size) {
    return of(Kind.HIKARI, name, size).withTimeout(30);
  }

  public static Pool executor(String name, int size) {
    return of(Kind.EXECUTOR, name, size);
  }

  public static Pool hidden(String name, int servers) {
    return of(Kind.HIDDEN, name, servers);
  }

  public Pool withSize(int slots) {
    return new Pool(name, kind, slots, queueCapacity, timeoutSeconds, contention, slotSpeeds);
  }

  /** Callers who find this many waiting fail at once. */
  public Pool withQueue(int places) {
    return new Pool(name, kind, size, places, timeoutSeconds, contention, slotSpeeds);
  }

  public Pool withTimeout(double seconds) {
    return new Pool(name, kind, size, queueCapacity, seconds, contention, slotSpeeds);
  }

  public Pool withContention(double perWaiter) {
    return new Pool(name, kind, size, queueCapacity, timeoutSeconds, perWaiter, slotSpeeds);
  }

  /** Slots of unequal speed; a caller takes any free one at random. */
  public Pool withSlotSpeeds(List<Double> speeds) {
    return new Pool(
        name, kind, speeds.size(), queueCapacity, timeoutSeconds, contention, List.copyOf(speeds));
  }
}
