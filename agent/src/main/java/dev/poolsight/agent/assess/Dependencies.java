package dev.poolsight.agent.assess;

import dev.poolsight.analyzer.internal.graph.Dependency;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What the rest of the fleet means for one service.
 *
 * @param links one for each pool that leads to a known service or database
 * @param matches one for each target of its calls
 */
public record Dependencies(List<Dependency> links, List<TargetMatch> matches) {
  public static final Dependencies NONE = new Dependencies(List.of(), List.of());

  public TargetMatch match(String target) {
    return matches.stream()
        .filter(match -> match.target().equals(target))
        .findFirst()
        .orElse(new TargetMatch(target, TargetMatch.Outcome.NONE, List.of()));
  }

  /** Whether the two would lead to much the same result. */
  public boolean resembles(Dependencies other) {
    return matches.equals(other.matches)
        && links.size() == other.links.size()
        && IntStream.range(0, links.size())
            .allMatch(i -> links.get(i).resembles(other.links.get(i)));
  }

  public @Nullable Dependency behind(String pool) {
    return links.stream().filter(link -> link.pool().equals(pool)).findFirst().orElse(null);
  }
}
