package dev.poolsight.agent.advise;

import dev.poolsight.agent.report.Finding;
import dev.poolsight.agent.report.PoolReport;
import dev.poolsight.agent.report.ServiceReport;
import dev.poolsight.agent.report.State;
import java.util.ArrayList;
import java.util.List;

/** A service whose undamped report a test dictates. */
final class Scripted {
  static final long START = 1_767_571_200;

  final String name;
  long now = START;
  long fittedSince = START - 120;
  State state = State.OK;
  int replicas = 1;
  int neededReplicas = 1;
  int size = 10;
  int need = 10;
  int floor = 1;
  int threads = 200;
  int neededThreads = 200;
  double capacity = 100;
  double highestLoadRatio = 0.6;
  double gain;
  String boundBy = "headroom";
  boolean safe = true;
  boolean overloaded;
  List<Finding> findings = List.of();

  Scripted(String name) {
    this.name = name;
  }

  ServiceReport report() {
    boolean learning = state == State.LEARNING;
    List<PoolReport> pools = new ArrayList<>();
    if (!learning) {
      pools.add(pool("db", "hikari", "http", size, need, floor));
      pools.add(pool("http", "tomcat", null, threads, neededThreads, 1));
    }
    return new ServiceReport(
        name,
        state,
        "",
        learning ? "Needs two minutes of traffic." : null,
        replicas,
        now,
        50.0,
        learning ? null : new ServiceReport.Estimate(capacity, capacity, capacity),
        null,
        new ServiceReport.LayerRef("hikari", "db"),
        null,
        new ServiceReport.Load(50, overloaded, 50, null, null, null, null),
        learning
            ? null
            : new ServiceReport.Trust(1, highestLoadRatio, fittedSince, null, null, null),
        null,
        null,
        null,
        null,
        null,
        learning ? null : neededReplicas,
        pools,
        findings);
  }

  private PoolReport pool(String pool, String kind, String parent, int has, int needs, int least) {
    PoolReport.Advice advice =
        new PoolReport.Advice(
            Math.max(least, (int) Math.ceil(needs * 0.85)),
            (int) Math.ceil(needs * 1.5),
            needs,
            least,
            gain,
            boundBy,
            "pool-10.size=" + needs,
            safe,
            safe ? "Sized for the peak." : "The fit is poor.");
    PoolReport.Observed observed = new PoolReport.Observed(null, null, null, null, null, null);
    return new PoolReport(
        pool, kind, parent, has, 1.0, 0.01, true, null, null, needs, observed, null, advice);
  }
}
