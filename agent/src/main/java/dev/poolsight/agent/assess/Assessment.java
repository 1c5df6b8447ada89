package dev.poolsight.agent.assess;

import dev.poolsight.agent.config.PoolLookup;
import dev.poolsight.agent.report.State;
import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import dev.poolsight.analyzer.internal.graph.Condition;
import dev.poolsight.analyzer.internal.graph.Dependency;
import dev.poolsight.analyzer.internal.graph.Place;
import dev.poolsight.analyzer.internal.health.ArrivalRate;
import dev.poolsight.analyzer.internal.health.Trouble;
import dev.poolsight.analyzer.internal.history.LoadHistory;
import dev.poolsight.analyzer.internal.model.Network;
import dev.poolsight.analyzer.internal.model.Station;
import dev.poolsight.analyzer.internal.sizing.Sizes;
import dev.poolsight.analyzer.internal.sizing.TreeSizer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A fitted service under one question, with every model solved once. */
public final class Assessment {
  /** From this share of failures on, the successes no longer stand for the service. */
  private static final double FAILING_RATIO = 0.2;

  /** With a larger sampling error than this, there are too few requests to speak of a share. */
  private static final double MAX_FAILURE_ERROR = 0.25;

  /** Throughput that falls below this share of capacity under overload has collapsed. */
  private static final double COLLAPSE_RATIO = 0.9;

  /** A time that rises, or a throughput that falls, by less than this factor may be noise. */
  private static final double SLOWED_FACTOR = 1.3;

  private final String name;
  private final WhatIfInputs inputs;
  private final WhatIf whatIf;
  private final ServiceFit fit;

  private final PoolLookup lookup;
  private final Map<String, Integer> sizes;
  private final List<SolvedTree> trees = new ArrayList<>();
  private final Map<String, AssessedPool> pools = new LinkedHashMap<>();
  private final List<AssessedPool> ownPools;
  private final @Nullable Place sufferedFrom;
  private final Verdict verdict;
  private final @Nullable List<Availability.SpeedUp> speedUps;

  /** Throws {@link BadInputException} if the question names a pool that the service lacks. */
  public Assessment(String name, WhatIfInputs inputs, WhatIf whatIf) {
    this.name = name;
    this.inputs = inputs;
    this.whatIf = whatIf;
    fit = Endpoints.under(inputs.fit(), whatIf);

    lookup = PoolNames.lookup(inputs.fit());
    sizes = PoolNames.sizes(lookup, whatIf, inputs.config().name());
    sufferedFrom = cause();
    for (ServiceFit.Tree fitted : fit.trees()) {
      SolvedTree tree = new TreeSolver(this, whatIf, lookup, sizes).solve(fitted);
      trees.add(tree);
      fitted.pools().forEach(pool -> pools.put(pool.info().name(), assess(pool, tree)));
    }
    ownPools = pools.values().stream().filter(pool -> !pool.info().isCall()).toList();
    Verdict seen = SlowdownVerdict.over(TroubleVerdict.over(Verdict.of(this), this), this);
    verdict = Caveats.over(OriginVerdict.over(seen, this), this);
    speedUps = Availability.speedUps(this);
  }

  public String name() {
    return name;
  }

  public WhatIfInputs inputs() {
    return inputs;
  }

  /** Under the mix that the question asks about. */
  public ServiceFit fit() {
    return fit;
  }

  public IngestStatus ingest() {
    return inputs.ingest();
  }

  public List<SolvedTree> trees() {
    return trees;
  }

  /** The tree whose throughput is the service's. There is one unless there are no trees at all. */
  public SolvedTree main() {
    return trees.get(0);
  }

  /** That of the main tree; null while there is no estimate. */
  public @Nullable Solution solution() {
    return trees.isEmpty() ? null : main().solution();
  }

  /** Every parent before its children. Calls have no slots to size, and are left out. */
  public Collection<AssessedPool> pools() {
    return ownPools;
  }

  public @Nullable AssessedPool find(@Nullable String pool) {
    return pools.get(pool);
  }

  public AssessedPool pool(String pool) {
    return Objects.requireNonNull(find(pool), pool);
  }

  /** What runs out in another service or a database when one of their stations here does. */
  public Place behind(Station.Id station) {
    return Objects.requireNonNull(Dependency.limitBehind(inputs.dependencies().links(), station));
  }

  /** Where the trouble that is seen here starts, if that is in something that the service calls. */
  public @Nullable Place sufferedFrom() {
    return sufferedFrom;
  }

  private @Nullable Place cause() {
    List<Dependency> links = inputs.dependencies().links();
    Dependency link =
        links.isEmpty() || !seenTrouble() ? null : Condition.of(fit(), false).cause(links);
    Dependency.Distress distress = link == null ? null : link.distress();
    return distress == null ? null : distress.origin();
  }

  public int replicas() {
    return Objects.requireNonNullElse(whatIf.replicas(), fit().replicas());
  }

  /** Whether the question is about another mix than the measured one. */
  public boolean remixed() {
    return !whatIf.mix().isEmpty();
  }

  public boolean hypothetical() {
    return !whatIf.equals(WhatIf.AS_IT_IS);
  }

  public Verdict verdict() {
    return verdict;
  }

  /** The cheapest way to the target throughput; null if there is no target, or no way. */
  public @Nullable List<Availability.SpeedUp> speedUps() {
    return speedUps;
  }

  /**
   * Successes lately; NaN if unknown. A pipeline's jobs are done when they leave its last stage.
   */
  public double throughputPerSecond() {
    if (trees.isEmpty() || !fit().ratesKnown()) {
      return Double.NaN;
    }
    List<String> stages = stages();
    return stages.isEmpty()
        ? main().fit().demand().throughputPerSecond()
        : pool(stages.get(stages.size() - 1)).fit().perSecond();
  }

  /** Whether the service is a pipeline whose throughput falls under overload. */
  public boolean collapses() {
    Solution solution = solution();
    return solution != null
        && solution.overloadPerSecond() <= COLLAPSE_RATIO * solution.perSecond();
  }

  /** What is seen to be wrong. Under a question, only what no size and no load would cure. */
  public List<Trouble> troubles() {
    return fit().health().troubles().stream()
        .filter(trouble -> !hypothetical() || trouble.kind().isFault())
        .toList();
  }

  /** Whether callers are held up by something that needs mending, whatever the sizes. */
  public boolean stuck() {
    return fit().health().faulted() || pools().stream().anyMatch(pool -> pool.status().stuck());
  }

  /** The share of requests that fail, if it is large enough to mislead; otherwise 0. */
  public double failingRatio() {
    if (trees.isEmpty() || !fit().ratesKnown()) {
      return 0;
    }
    ArrivalRate demand = main().fit().demand();
    double failures = demand.failuresPerSecond();
    double share = failures / (failures + demand.throughputPerSecond());
    // Callers that a full pool turned away are overload, and not failures of that kind.
    boolean timedOut =
        main().fit().pools().stream()
            .anyMatch(pool -> !pool.info().isCall() && pool.rejectionsPerSecond() > failures / 2);
    return share >= FAILING_RATIO && demand.relativeError() < MAX_FAILURE_ERROR && !timedOut
        ? share
        : 0;
  }

  /** Whether something is broken that no size would mend. */
  public boolean faulted() {
    return stuck()
        || failingRatio() > 0
        || pools().stream().anyMatch(pool -> pool.status().leakedSlots() > 0);
  }

  /** Whether the service as it stands is in trouble of any kind, overload included. */
  public boolean troubled() {
    return seenTrouble() || (!hypothetical() && verdict.state() == State.SATURATED);
  }

  /** Whether work takes longer than it did, for a reason other than its load or a deploy. */
  public boolean slowed() {
    LoadHistory.Change change = fit().change();
    boolean shifted = change != null && !change.deploy() && change.timeRatio() > SLOWED_FACTOR;
    // A pool that more load has filled completes at least as much as it did before.
    boolean fell =
        fit().health().troubles().stream()
            .anyMatch(
                seen ->
                    seen.kind() == Trouble.Kind.SLOW
                        || SLOWED_FACTOR * seen.evidence().perSecond()
                            < seen.evidence().baseline().perSecond());
    return SlowdownVerdict.of(this) != null || fell || (shifted && troubled());
  }

  /** Whether what is seen refutes the model, so that it must predict nothing of this tree. */
  public boolean refutes(SolvedTree tree) {
    boolean blocked =
        fit().health().troubles().stream()
                .anyMatch(trouble -> trouble.blocking() && concerns(trouble, tree))
            || tree.overwhelmed();
    // Requests that never return use up any number of threads, so no what-if cures even a few.
    boolean hanging =
        fit().health().troubles().stream()
            .anyMatch(trouble -> trouble.kind() == Trouble.Kind.STALLED && concerns(trouble, tree));
    return hanging
        || inOutage(tree)
        || (tree.unchanged() && blocked && tree.utilisation() < SolvedTree.NEAR_CAPACITY_RATIO);
  }

  /** The replicas that carry the peak at today's sizes; null where the data allow no advice. */
  public @Nullable Integer neededReplicas() {
    Solution solution = solution();
    if (solution == null
        || solution.sizes() == null
        || inOutage(main())
        || solution.warmed() != null) {
      return null;
    }
    int needed = TreeSizer.replicas(solution.network(), main().goal());
    // More replicas would only send more callers to the queue that these are waiting in.
    needed = sufferedFrom == null ? needed : Math.min(needed, replicas());
    return peakUnknown() && needed < replicas() ? null : needed;
  }

  /** What other sizes would add to the capacity of a pool's tree. */
  public Gain gain(String pool, Map<String, Integer> otherSizes) {
    AssessedPool found = find(pool);
    if (found == null || found.tree().solution() == null) {
      return Gain.UNKNOWN;
    }
    Gain gain = found.tree().solution().gain(otherSizes);
    return (gain.worthwhile() && found.tree().onlySeenFull())
        ? new Gain(gain.expectedRatio(), Math.min(0, gain.assuredRatio()))
        : gain;
  }

  /** The pools of the pipeline in order; none if the service is not one. */
  public List<String> stages() {
    Network pipeline = fit().pipeline();
    return pipeline == null ? List.of() : pipeline.pools().stream().map(Station::name).toList();
  }

  /** Whether demand is known only from averages that hide its peaks, so that nothing may shrink. */
  private boolean peakUnknown() {
    return fit().hidesPeaks() && whatIf.loadPerSecond() == null;
  }

  boolean seenTrouble() {
    return fit().health().troubled() || SlowdownVerdict.of(this) != null;
  }

  private boolean inOutage(SolvedTree tree) {
    return fit().health().troubles().stream()
            .anyMatch(trouble -> trouble.isOutage() && concerns(trouble, tree))
        || tree.fit().pools().stream().anyMatch(pool -> pool.pressure().stuck());
  }

  private boolean concerns(Trouble trouble, SolvedTree tree) {
    return trouble.pool() == null
        ? tree.fit().equals(fit().trees().get(0))
        : tree.fit().pools().stream().anyMatch(pool -> pool.info().name().equals(trouble.pool()));
  }

  /** In an outage, completions say nothing of demand, so there is no size for any pool. */
  private AssessedPool assess(ServiceFit.Pool pool, SolvedTree tree) {
    String poolName = pool.info().name();
    double size = sizes.containsKey(poolName) ? sizes.get(poolName) : pool.pressure().size();
    Sizes sized = tree.solution() == null ? null : tree.solution().sizes();
    Sizes.Size need = sized == null ? null : sized.pools().get(poolName);

    boolean blindCut = need != null && peakUnknown() && need.needed() < size;
    return new AssessedPool(
        pool,
        tree,
        lookup.config(inputs.config(), poolName),
        size,
        (need == null || blindCut || inOutage(tree))
            ? null
            : new GrowthCaps(this, tree).over(need, pool, size));
  }
}
