package dev.poolsight.testkit.sim;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Simulated services, and what the exporters of their one-core PostgreSQL would say. Each borrow is
 * one transaction, and costs the core the same time.
 */
public record DatabaseScrapes(double cpuSeconds, int maxConnections, int unseenConnections) {
  private static final Pattern BORROWS =
      Pattern.compile("hikaricp_connections_usage_seconds_count\\S+ (\\S+)");
  private static final Pattern OPEN = Pattern.compile("hikaricp_connections\\{\\S+ (\\S+)");

  /** Three minutes of a service whose connections are each held for 30 ms. */
  public static List<Scrape> client(String name, int connections, double... perSecond) {
    Service service =
        Service.named(name)
            .with(Pool.tomcat(200))
            .with(Pool.hikari("db", connections))
            .endpoint("/", 1, Step.hold("db", Step.sleep(Times.exponential(0.03))));
    return new Simulation(service, name.length()).record(Load.steps(60, perSecond), 180, 5);
  }

  /** The clients' scrapes with those of db-1:9187 and db-1:9100, in order of time. */
  public List<Scrape> beside(List<Scrape> clients) {
    Map<Long, List<Scrape>> rounds = new TreeMap<>();
    clients.forEach(
        one ->
            rounds.computeIfAbsent(one.timeMillis() / 5000, unused -> new ArrayList<>()).add(one));
    List<Scrape> all = new ArrayList<>();
    long first = rounds.values().iterator().next().get(0).timeMillis();
    for (List<Scrape> round : rounds.values()) {
      long time = round.get(0).timeMillis();
      double borrows = sum(BORROWS, round);
      String exporter =
          """
          pg_settings_max_connections{job="postgres",instance="db-1:9187",server="localhost:5432"} %d %d
          pg_stat_database_numbackends{job="postgres",instance="db-1:9187",datname="shop"} %s %2$d
          pg_stat_database_xact_commit{job="postgres",instance="db-1:9187",datname="shop"} %s %2$d
          """
              .formatted(maxConnections, time, sum(OPEN, round) + unseenConnections, borrows);
      String host =
          """
          node_cpu_seconds_total{job="node",instance="db-1:9100",cpu="0",mode="user"} %s %d
          node_cpu_seconds_total{job="node",instance="db-1:9100",cpu="0",mode="idle"} %s %2$d
          """
              .formatted(
                  borrows * cpuSeconds, time, 100 + (time - first) / 1000.0 - borrows * cpuSeconds);
      all.addAll(round);
      all.add(new Scrape("db-1:9187", time, exporter));
      all.add(new Scrape("db-1:9100", time, host));
    }
    return all;
  }

  private static double sum(Pattern pattern, List<Scrape> scrapes) {
    double sum = 0;
    for (Scrape scrape : scrapes) {
      Matcher value = pattern.matcher(scrape.text());
      sum += value.find() ? Double.parseDouble(value.group(1)) : 0;
    }
    return sum;
  }
}
