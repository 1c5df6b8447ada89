package dev.poolsight.agent.window.identity;

import dev.poolsight.agent.config.EntryConfig;
import dev.poolsight.agent.config.PoolConfig;
import dev.poolsight.agent.config.ServiceConfig;
import dev.poolsight.agent.recognise.Catalogue;
import dev.poolsight.agent.recognise.Entry;
import dev.poolsight.agent.window.derive.DerivedMeasures;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Decides which pools a service has and what each is called, from those of its replicas. */
public final class PoolRegistry {
  private static final List<String> SIGNS_OF_USE = List.of("busy", "waiting", "completions");

  /** A pool as the replicas name it, and what they showed of it. */
  public static final class Pool {
    public final Entry entry;
    final String label;
    public final Set<String> known = new HashSet<>();

    /** The entry that it is reported under: its own, unless the metrics name a better one. */
    public Entry reportedAs;

    public String name = "";
    public String metricWithoutUnit = "";
    public boolean used;
    boolean opened;
    boolean fractionalHolds;
    int replicas;
    private final PoolSettings settings = new PoolSettings();

    /** The pool that this is another replica's name for. */
    @Nullable Pool sameAs;

    private Pool(Entry entry, String label) {
      this.entry = entry;
      this.reportedAs = entry;
      this.label = label;
    }

    private void absorb(Pool other) {
      known.addAll(other.known);
      used |= other.used;
      opened |= other.opened;
      fractionalHolds |= other.fractionalHolds;
      replicas += other.replicas;
      settings.absorb(other.settings);
      other.sameAs = this;
    }

    public PoolInfo info() {
      EntryConfig config = reportedAs.config();
      return new PoolInfo(
          name,
          reportedAs.isConsumer() ? PoolInfo.LISTENER : config.kind(),
          PoolInfo.Role.valueOf(config.role().name()),
          config.slots(),
          switch (config.holdTruncated()) {
            case YES -> true;
            case NO -> false;
            case DETECT -> known.contains("hold_seconds") && !fractionalHolds;
          },
          settings.setting(config),
          settings.terms(config));
    }
  }

  private record Key(Entry entry, String label) {}

  private static final List<String> WATCHED =
      List.of("size", "busy", "completions", "hold_seconds", "waiting");

  private final Catalogue catalogue;
  private final Map<Key, Pool> seen = new HashMap<>();
  private final Set<Entry> severalInAReplica = new HashSet<>();
  private final List<Pool> pools = new ArrayList<>();
  private int overLimit;

  public PoolRegistry(Catalogue catalogue) {
    this.catalogue = catalogue;
  }

  public void note(DerivedMeasures run) {
    Entry previous = null;
    for (DerivedMeasures.Part part : run.pools) {
      Entry entry = part.unit().entry;
      if (entry.isCall()) {
        continue;
      }
      if (entry.equals(previous)) {
        severalInAReplica.add(entry);
      }
      previous = entry;
      Pool pool =
          seen.computeIfAbsent(
              new Key(entry, part.unit().pool), key -> new Pool(entry, key.label()));
      pool.replicas++;
      pool.settings.note(part, run.others);
      entry.config().knownAs().forEach((fact, kind) -> reportAs(pool, part.knows(fact), kind));
      for (String fact : SIGNS_OF_USE) {
        pool.used = pool.used || part.shows(fact);
      }
      pool.opened = pool.opened || part.shows("open");
      for (String fact : WATCHED) {
        if (!pool.known.contains(fact) && part.knows(fact)) {
          pool.known.add(fact);
        }
      }
      if (!part.unit().metricWithoutUnit.isEmpty()) {
        pool.metricWithoutUnit = part.unit().metricWithoutUnit;
      }
      if (entry.config().holdTruncated() == EntryConfig.Truncation.DETECT) {
        pool.fractionalHolds = pool.fractionalHolds || hasFractionalHolds(part);
      }
    }
  }

  private void reportAs(Pool pool, boolean applies, String kind) {
    if (applies && !pool.reportedAs.kind().equals(kind)) {
      pool.reportedAs =
          catalogue.entries().stream().filter(e -> e.kind().equals(kind)).findFirst().orElseThrow();
    }
  }

  private static boolean hasFractionalHolds(DerivedMeasures.Part part) {
    int slot = part.unit().entry.slot("hold_seconds");
    for (double seconds : slot < 0 ? new double[0] : part.facts().get(slot)) {
      if (Math.abs(seconds * 1000 - Math.rint(seconds * 1000)) > 0.02) {
        return true;
      }
    }
    return false;
  }

  /** Names the pools, once every replica has been noted. */
  public void decide(ServiceConfig config, int limit) {
    Set<String> configured = new HashSet<>(config.pipeline());
    config.pools().stream().map(PoolConfig::name).forEach(configured::add);
    List<Pool> ranked = new ArrayList<>(seen.values());
    ranked.sort(
        Comparator.<Pool, Boolean>comparing(pool -> !configured.contains(pool.label))
            .thenComparingInt(pool -> -pool.replicas)
            .thenComparingInt(pool -> pool.entry.order())
            .thenComparing(pool -> pool.label));
    // Tomcat names its pool after its address, so each replica's only pool may have another name.
    Map<Entry, Pool> onlyOfKind = new HashMap<>();
    for (Pool pool : ranked) {
      boolean only =
          pool.entry.config().role() != EntryConfig.Role.STANDALONE
              && !severalInAReplica.contains(pool.entry);
      Pool first = only ? onlyOfKind.putIfAbsent(pool.entry, pool) : null;
      if (first != null) {
        first.absorb(pool);
      } else if (configured.contains(pool.label) || !isUnusedDefault(pool)) {
        pools.add(pool);
      }
    }
    overLimit = Math.max(0, pools.size() - limit);
    pools.subList(pools.size() - overLimit, pools.size()).clear();
    pools.sort(
        Comparator.<Pool>comparingInt(pool -> pool.entry.order())
            .thenComparing(pool -> pool.label));
    Set<String> taken = new HashSet<>();
    for (Pool pool : pools) {
      pool.name = pool.label;
      while (!taken.add(pool.name)) {
        pool.name = pool.entry.kind() + ":" + pool.name;
      }
    }
  }

  private static boolean isUnusedDefault(Pool pool) {
    return pool.entry.config().defaultPools().contains(pool.label) && !pool.used && !pool.opened;
  }

  public List<Pool> pools() {
    return pools;
  }

  /** Whether any replica has a pool, even one that is left out. */
  public boolean sawAny() {
    return !seen.isEmpty();
  }

  public int overLimit() {
    return overLimit;
  }

  /** The service's name for a replica's pool; empty when the pool is left out. */
  public String nameOf(Entry entry, String label) {
    Pool pool = seen.get(new Key(entry, label));
    return pool == null ? "" : pool.sameAs == null ? pool.name : pool.sameAs.name;
  }
}
