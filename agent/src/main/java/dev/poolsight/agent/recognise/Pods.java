package dev.poolsight.agent.recognise;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Which replica runs in which pod. A container's metrics name the pod but not the service, so they
 * wait here until the replica's own metrics have been seen. Safe to share between threads, and
 * worth sharing: the two kinds of metric may be in different partitions.
 */
public final class Pods {
  private static final int MAX_PODS = 50_000;
  private static final int MAX_OWNERS_PER_POD = 8;
  private static final int MAX_WAITING = 50_000;
  private static final int MAX_WAITING_PER_POD = 5_000;

  /** A container. What the labels do not say is empty, and matches anything. */
  record Place(String cluster, String namespace, String pod, String container) {
    boolean matches(Place other) {
      return agree(cluster, other.cluster)
          && agree(namespace, other.namespace)
          && agree(container, other.container);
    }

    int length() {
      return cluster.length() + namespace.length() + pod.length() + container.length();
    }

    private static boolean agree(String one, String other) {
      return one.isEmpty() || other.isEmpty() || one.equals(other);
    }
  }

  private record Owner(Place place, Target target) {}

  private record Waiting(Place place, Fact fact) {}

  private final Map<String, List<Owner>> owners = new LinkedHashMap<>(16, 0.75f, true);
  private final Map<String, Deque<Waiting>> waiting = new LinkedHashMap<>();
  private int waitingCount;
  private final int maxWaitingPerPod;
  private final @Nullable Pods hosts;

  public Pods() {
    // A host has eight series for each core, so it may take all the room.
    this(MAX_WAITING_PER_POD, new Pods(MAX_WAITING, null));
  }

  private Pods(int maxWaitingPerPod, @Nullable Pods hosts) {
    this.maxWaitingPerPod = maxWaitingPerPod;
    this.hosts = hosts;
  }

  /** The same for the hosts of databases, with a host's name in the place of a pod's. */
  Pods hosts() {
    return hosts == null ? this : hosts;
  }

  /** Notes where a replica runs, and delivers the facts that were waiting for it. */
  synchronized void learn(Place place, Target target, BiConsumer<Target, Fact> delivery) {
    List<Owner> known = owners.computeIfAbsent(place.pod(), unused -> new ArrayList<>(1));
    Owner owner = new Owner(place, target);
    if (known.contains(owner)) {
      return;
    }
    // A pod's name can outlive its address, and then the newcomer takes its place.
    known.removeIf(
        old -> old.place().equals(place) && old.target().service().equals(target.service()));
    if (known.size() == MAX_OWNERS_PER_POD) {
      known.remove(0);
    }
    known.add(owner);
    if (owners.size() > MAX_PODS) {
      owners.remove(owners.keySet().iterator().next());
    }
    Deque<Waiting> facts = waiting.get(place.pod());
    if (facts != null) {
      for (Iterator<Waiting> each = facts.iterator(); each.hasNext(); ) {
        Waiting next = each.next();
        if (next.place().matches(place)) {
          delivery.accept(target, next.fact());
          each.remove();
          waitingCount--;
        }
      }
      if (facts.isEmpty()) {
        waiting.remove(place.pod());
      }
    }
  }

  /** Delivers a container's fact to the replica in it, now or once that is known. */
  synchronized void route(Place place, Fact fact, BiConsumer<Target, Fact> delivery) {
    boolean delivered = false;
    for (Owner owner : owners.getOrDefault(place.pod(), List.of())) {
      if (owner.place().matches(place)) {
        delivery.accept(owner.target(), fact);
        delivered = true;
      }
    }
    if (delivered) {
      return;
    }
    Deque<Waiting> facts = waiting.computeIfAbsent(place.pod(), unused -> new ArrayDeque<>());
    facts.add(new Waiting(place, fact));
    waitingCount++;
    if (facts.size() > maxWaitingPerPod) {
      facts.remove();
      waitingCount--;
    }
    if (waitingCount > MAX_WAITING) {
      Iterator<Deque<Waiting>> eldest = waiting.values().iterator();
      waitingCount -= eldest.next().size();
      eldest.remove();
    }
  }

  /** How many containers' samples belong to no replica that has been seen. */
  public synchronized int unmatchedSamples() {
    return waitingCount;
  }
}
