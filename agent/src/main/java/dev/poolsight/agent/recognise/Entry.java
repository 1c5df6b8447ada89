package dev.poolsight.agent.recognise;

import dev.poolsight.agent.config.EntryConfig;
import dev.poolsight.analyzer.internal.observe.Measure;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A catalogue entry, ready for use. {@link EntryCompiler} fills it; after that it is constant. */
public final class Entry {
  /** A fact that is a measure. */
  public record Output(Measure measure, int slot) {}

  record Derived(int slot, Formula formula) {}

  private final EntryConfig config;
  private final int order;
  final PoolNameTemplates poolNames;
  final PoolNameTemplates callerNames = new PoolNameTemplates();
  final RequestLabels requestLabels = new RequestLabels();
  private final Set<String> nameLabels;
  private final Set<String> ownLabels;
  final Set<String> allOwnLabels;
  final List<String> facts = new ArrayList<>();
  final List<Integer> groups = new ArrayList<>();
  final List<Derived> derived = new ArrayList<>();
  final List<Output> outputs = new ArrayList<>();

  Entry(EntryConfig config, int order, PoolNameTemplates poolNames, Set<String> ownLabels) {
    this.config = config;
    this.order = order;
    this.poolNames = poolNames;
    this.ownLabels = ownLabels;
    this.nameLabels = Set.copyOf(poolNames.labels());
    this.allOwnLabels =
        Stream.concat(nameLabels.stream(), ownLabels.stream()).collect(Collectors.toSet());
  }

  /** Those of a sample's labels that are the library's own, and so say nothing of its target. */
  Set<String> ownLabels(Map<String, String> labels) {
    return labels.keySet().containsAll(ownLabels) ? allOwnLabels : nameLabels;
  }

  public EntryConfig config() {
    return config;
  }

  public String kind() {
    return config.kind();
  }

  /** Its place in the catalogue. */
  public int order() {
    return order;
  }

  public boolean isPool() {
    return config.role() != EntryConfig.Role.PROCESS
        && !isContainer()
        && !isDatabase()
        && !isHost();
  }

  public boolean isDatabase() {
    return config.role() == EntryConfig.Role.DATABASE;
  }

  public boolean isHost() {
    return config.role() == EntryConfig.Role.HOST;
  }

  /** Whether each of its pool names is one thread of a listener. */
  public boolean isConsumer() {
    return config.role() == EntryConfig.Role.CONSUMER;
  }

  /** Whether its pools are the targets of calls. */
  public boolean isCall() {
    return config.role() == EntryConfig.Role.CALL;
  }

  /** Whether its calls are reported by a proxy or a collector, and not by the caller. */
  public boolean isMesh() {
    return isCall() && !config.callerNames().isEmpty();
  }

  /** Whether its facts come at other times than the replica's own, and so move no clock. */
  public boolean isScrapedApart() {
    return isContainer() || isMesh();
  }

  public boolean isContainer() {
    return config.role() == EntryConfig.Role.CONTAINER;
  }

  public int slots() {
    return facts.size();
  }

  /** The fact's slot, or -1 when the entry does not have it. */
  public int slot(String fact) {
    return facts.indexOf(fact);
  }

  /** The {@link MetricMapping#group} of the sources of a slot. */
  public int group(int slot) {
    return groups.get(slot);
  }

  public List<Output> outputs() {
    return outputs;
  }

  /** Adds the derived facts. The replica's columns are in the order of {@code Measure.values()}. */
  public void derive(Columns own, Columns replica) {
    for (Derived fact : derived) {
      own.set(fact.slot(), fact.formula().evaluate(own, replica));
    }
  }

  @Override
  public String toString() {
    return kind();
  }
}
