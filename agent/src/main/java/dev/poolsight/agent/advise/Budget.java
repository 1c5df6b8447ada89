package dev.poolsight.agent.advise;

import dev.poolsight.agent.config.DatabaseConfig;
import dev.poolsight.agent.report.Finding;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToLongFunction;

/** One database's connections, as seen from one of its pools. */
record Budget(DatabaseConfig database, Member own, List<Member> others) {
  static final String CONFLICT = "constraint_conflict";

  private static final int NAMES_LISTED = 5;

  long total(ToLongFunction<Member> part) {
    return part.applyAsLong(own) + others.stream().mapToLong(part).sum();
  }

  boolean floorsConflict() {
    return total(Member::floor) > database.maxConnections();
  }

  /** What is left after this part of each of the others. */
  long leftBy(ToLongFunction<Member> part) {
    return database.maxConnections() - others.stream().mapToLong(part).sum();
  }

  /** The fair size for one replica. Floors are met first, then needs, then the rest. */
  int fairSize() {
    long connections;
    if (total(Member::want) <= database.maxConnections()) {
      connections = own.want();
    } else if (total(Member::need) <= database.maxConnections()) {
      connections = between(Member::need, Member::want);
    } else if (!floorsConflict()) {
      connections = between(Member::floor, Member::need);
    } else {
      connections = own.floor();
    }
    return (int) (connections / own.seats());
  }

  List<Finding> findings(String pool, int size) {
    List<Finding> findings = new ArrayList<>();
    int allowed = database.maxConnections();
    long present = total(Member::actual);
    long needed = total(Member::need);
    if (present > allowed || needed > allowed) {
      String remedy =
          needed > allowed
              ? " That is less than the load needs: raise the limit, or put a pooler in front."
              : "";
      findings.add(
          new Finding(
              "budget_exceeded",
              Finding.Severity.WARNING,
              pool,
              String.format(
                  Locale.ROOT,
                  "%s allows %d connections. In a rolling update its pools can open %d, and need"
                      + " %d.%s Keep %s to %d a replica.%s",
                  database.name(),
                  allowed,
                  present,
                  needed,
                  unheard(),
                  pool,
                  size,
                  (long) size * own.seats() < own.need() || floorsConflict() ? remedy : ""),
              Map.of(
                  "max_connections", (double) allowed,
                  "present_connections", (double) present,
                  "needed_connections", (double) needed,
                  "share_size", (double) size)));
    }
    if (floorsConflict()) {
      findings.add(
          new Finding(
              CONFLICT,
              Finding.Severity.CRITICAL,
              pool,
              conflict(),
              Map.of(
                  "max_connections", (double) allowed,
                  "floor_connections", (double) total(Member::floor))));
    }
    return findings;
  }

  String conflict() {
    return String.format(
        Locale.ROOT,
        "%s allows %d connections, but in a rolling update the minimums and deadlock floors"
            + " come to %d.%s No sizes meet both: raise the limit, or run fewer"
            + " replicas or threads.",
        database.name(),
        database.maxConnections(),
        total(Member::floor),
        unheard());
  }

  private String unheard() {
    List<String> names =
        others.stream().filter(member -> !member.heard()).map(Member::service).distinct().toList();
    if (names.isEmpty()) {
      return "";
    }
    int more = names.size() - NAMES_LISTED;
    return " That counts an equal share for each service not heard from: "
        + String.join(", ", names.subList(0, Math.min(NAMES_LISTED, names.size())))
        + (more > 0 ? " and " + more + " more." : ".");
  }

  /** Everyone gets the lower figure, and the same part of the way to the higher. */
  private long between(ToLongFunction<Member> lower, ToLongFunction<Member> higher) {
    long spare = database.maxConnections() - total(lower);
    long asked = higher.applyAsLong(own) - lower.applyAsLong(own);
    return lower.applyAsLong(own) + asked * spare / (total(higher) - total(lower));
  }
}
