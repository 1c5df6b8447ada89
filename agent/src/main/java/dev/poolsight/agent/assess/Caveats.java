package dev.poolsight.agent.assess;

import dev.poolsight.agent.report.State;
import dev.poolsight.analyzer.internal.estimate.UnreportedSize;
import dev.poolsight.analyzer.internal.estimate.WarmUp;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Warm-up and unreported sizes as they are told, in the verdict and in the findings alike. */
public final class Caveats {
  /** A pool that leaves this share of the capacity even at its least changes no plan. */
  private static final double HARMLESS_RATIO = 0.9;

  private Caveats() {}

  /** The pools whose size was inferred, and those whose unknown size could be the limit. */
  public static List<UnreportedSize> sizesThatMatter(Assessment service) {
    Solution solution = service.solution();
    return service.fit().unreportedSizes().stream()
        .filter(
            size ->
                service.find(size.pool()) != null
                    && (size.inferred()
                        || (solution != null
                            && size.atItsLeast(solution.network()).capacityPerSecond()
                                < HARMLESS_RATIO * solution.perSecond())))
        .toList();
  }

  public static boolean sizeInferred(Assessment service, String pool) {
    return service.fit().unreportedSizes().stream()
        .anyMatch(size -> size.inferred() && size.pool().equals(pool));
  }

  /** As in "2 of its 5 replicas are still warming up". */
  public static String warming(Assessment service, WarmUp warmUp) {
    int all = service.fit().replicas();
    return warmUp.replicas() >= all
        ? "It is still warming up"
        : Formats.fill(
            "%s of its %s replicas %s still warming up",
            warmUp.replicas(), all, warmUp.replicas() == 1 ? "is" : "are");
  }

  /** The bound that the estimate takes to be infinite, as the words after "but"; null if none. */
  static @Nullable String unknownBound(Assessment service, Solution solution) {
    String pools =
        sizesThatMatter(service).stream()
            .filter(size -> !size.inferred())
            .map(UnreportedSize::pool)
            .collect(Collectors.joining(" and of "));
    if (!pools.isEmpty()) {
      return "the size of " + pools + " is unknown";
    }
    // Requests and records together also have no one top, though each of their pools is seen.
    return solution.network().top().name().equals(PoolInfo.UNSEEN)
            && service.main().fit().support().topUnseen()
        ? "no metric shows its request pool"
        : null;
  }

  /** Adds what the figures in a verdict rest on. */
  static Verdict over(Verdict rest, Assessment service) {
    StringBuilder sentence = new StringBuilder(rest.sentence());
    Solution solution = service.solution();
    if (solution != null
        && !service.hypothetical()
        && !service.stuck()
        && sizeInferred(service, solution.limit().name())) {
      sentence
          .append(" The size of ")
          .append(solution.limit().name())
          .append(" is inferred from its waits.");
    }
    WarmUp warmUp = service.fit().warmUp();
    if (warmUp != null && rest.state() != State.LEARNING) {
      sentence.append(' ').append(warming(service, warmUp)).append('.');
    }
    return new Verdict(rest.state(), sentence.toString(), rest.reason());
  }
}
