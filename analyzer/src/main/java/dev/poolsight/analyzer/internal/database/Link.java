package dev.poolsight.analyzer.internal.database;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which database a pool borrows from.
 *
 * @param database null if that cannot be told
 * @param candidates the databases that follow the pool, or have just its connections left over
 */
public record Link(Client client, @Nullable Database database, List<Database> candidates) {
  /**
   * Of two databases that follow a pool, one is the cause if it has this many times the evidence.
   */
  private static final double CLEARLY_BETTER_FACTOR = 2;

  /** One for each pool that the config links, or that some database follows. */
  public static List<Link> search(List<Database> databases, List<Client> clients) {
    return of(databases.stream().map(one -> new ClientSearch(one, clients)).toList());
  }

  /** Those of the configured and the previous links that still hold. It costs far less. */
  public static List<Link> confirm(List<Database> databases, List<Client> clients) {
    return of(
        databases.stream()
            .map(
                one ->
                    new ClientSearch(
                        one, clients.stream().filter(pool -> pool.isKnownTo(one)).toList()))
            .toList());
  }

  private static List<Link> of(List<ClientSearch> searches) {
    Map<Client, ClientSearch> settled = settled(searches);
    for (ClientSearch search : searches) {
      search.searchFurther(pool -> !settled.getOrDefault(pool, search).equals(search));
    }
    Map<Client, ClientSearch> found = settled(searches);
    searches.forEach(search -> search.suspect(found::containsKey));
    Map<Client, List<Database>> following = new LinkedHashMap<>();
    for (ClientSearch search : searches) {
      Stream.concat(search.linked().keySet().stream(), search.doubtful().stream())
          .forEach(
              pool ->
                  following
                      .computeIfAbsent(pool, unused -> new ArrayList<>())
                      .add(search.database()));
    }
    List<Link> links = new ArrayList<>();
    following.forEach(
        (pool, candidates) -> {
          ClientSearch search = found.get(pool);
          links.add(new Link(pool, search == null ? null : search.database(), candidates));
        });
    return links;
  }

  /** The pools that one database claims, or claims on clearly more evidence than any other. */
  private static Map<Client, ClientSearch> settled(List<ClientSearch> searches) {
    Map<Client, List<Claim>> claims = new HashMap<>();
    for (ClientSearch search : searches) {
      search
          .linked()
          .forEach(
              (pool, evidence) ->
                  claims
                      .computeIfAbsent(pool, unused -> new ArrayList<>())
                      .add(new Claim(search, evidence)));
    }
    Map<Client, ClientSearch> settled = new HashMap<>();
    claims.forEach(
        (pool, ranked) -> {
          ranked.sort(Comparator.comparingDouble(Claim::evidence).reversed());
          if (ranked.size() == 1
              || ranked.get(0).evidence
                  > CLEARLY_BETTER_FACTOR * ranked.get(1).evidence
                      + ForwardSelection.TO_TELL_APART) {
            settled.put(pool, ranked.get(0).search);
          }
        });
    return settled;
  }

  private record Claim(ClientSearch search, double evidence) {}
}
