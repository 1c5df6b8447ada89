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
 * @param databases one for each pool that some database follows
 */
public record Dependencies(
    List<Dependency> links, List<TargetMatch> matches, List<DatabaseLink> databases) {
  public static final Dependencies NONE = new Dependencies(List.of(), List.of(), List.of());

  public TargetMatch match(String target) {
    return matches.stream()
        .filter(match -> match.target().equals(target))
        .findFirst()
        .orElse(new TargetMatch(target, TargetMatch.Outcome.NONE, List.of()));
  }

  /** Whether the two would lead to much the same result. */
  public boolean resembles(Dependencies other) {
    return matches.equals(other.matches)
        && databases.size() == other.databases.size()
        && IntStream.range(0, databases.size())
            .allMatch(i -> databases.get(i).resembles(other.databases.get(i)))
        && links.size() == other.links.size()
        && IntStream.range(0, links.size())
            .allMatch(i -> links.get(i).resembles(other.links.get(i)));
  }

  public Dependencies withDatabases(List<DatabaseLink> others) {
    return new Dependencies(links, matches, others);
  }

  public @Nullable DatabaseLink database(String pool) {
    return databases.stream().filter(link -> link.pool().equals(pool)).findFirst().orElse(null);
  }

  public @Nullable Dependency behind(String pool) {
    return links.stream().filter(link -> link.pool().equals(pool)).findFirst().orElse(null);
  }
}
