package dev.poolsight.testkit.sim;

/** Load tests of a simulated service: the truth that predictions are scored against. */
public final class Saturation {
  /** Enough for about 0.5% with exponential times. */
  private static final int DEFAULT_REQUESTS = 60_000;

  /** Clients for each replica beyond its threads, so that a freed thread always finds work. */
  private static final int SPARE_CLIENTS = 150;

  private Saturation() {}

  public static double perSecond(Service service, long seed) {
    return perSecond(service, seed, DEFAULT_REQUESTS);
  }

  /**
   * Successes a second when patient clients send again as soon as they are answered. Replicas take
   * requests in turn, so the clients pile up at the slowest, which then sets the pace.
   */
  public static double perSecond(Service service, long seed, int requests) {
    int widest = 0;
    for (Pool pool : service.pools()) {
      widest = Math.max(widest, pool.size() == Pool.UNBOUNDED ? 0 : pool.size());
    }
    int clients = Math.min(Replica.MAX_SOCKETS, (widest + SPARE_CLIENTS) * service.replicas());
    return withClients(patient(service), clients, seed, requests);
  }

  /** Successes a second when this many clients each send again as soon as they are answered. */
  public static double withClients(Service service, int clients, long seed, int requests) {
    Simulation simulation = new Simulation(service, seed);
    for (int i = 0; i < clients; i++) {
      keepSending(simulation);
    }
    complete(simulation, 10L * clients);
    double from = simulation.nowSeconds();
    complete(simulation, requests);
    return requests / (simulation.nowSeconds() - from);
  }

  /** Successes a second under open load, which in a pipeline can fall as the load grows. */
  public static double underLoad(Service service, double perSecond, double seconds, long seed) {
    Simulation simulation = new Simulation(service, seed);
    simulation.run(Load.constant(perSecond), seconds / 5);
    long before = simulation.completed();
    simulation.run(Load.constant(perSecond), seconds);
    return (double) (simulation.completed() - before) / seconds;
  }

  /** The service as a load test meets it: nobody is turned away, and replicas take turns. */
  static Service patient(Service service) {
    Service patient = service.withRoundRobin().withColdStart(ColdStart.NONE);
    for (Pool pool : service.pools()) {
      patient = patient.with(pool.withTimeout(Double.POSITIVE_INFINITY).withQueue(Pool.UNBOUNDED));
    }
    return patient;
  }

  static void keepSending(Simulation simulation) {
    simulation.agenda.after(0, () -> simulation.send(() -> keepSending(simulation)));
  }

  static void complete(Simulation simulation, long requests) {
    long target = simulation.completed() + requests;
    while (simulation.completed() < target) {
      long before = simulation.completed();
      double patienceEnds = simulation.nowSeconds() + 3600;
      while (simulation.completed() == before) {
        if (!simulation.agenda.step(patienceEnds)) {
          throw new IllegalStateException("The service completed nothing for a simulated hour.");
        }
      }
    }
  }
}
