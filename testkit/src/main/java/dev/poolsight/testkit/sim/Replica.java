package dev.poolsight.testkit.sim;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;

/** One process, from its start until it is stopped. */
final class Replica {
  /** Tomcat accepts no more sockets than this, which also bounds an overloaded simulation. */
  static final int MAX_SOCKETS = 8192;

  private static final double KEEP_ALIVE_SECONDS = 60;
  private static final double IDLE_BURSTS_PER_SECOND = 2;

  record ProcessorUse(double atSeconds, double processSeconds, double hostSeconds) {}

  final Service service;
  final String instance;
  final Agenda agenda;
  final double speed;
  final double startedSeconds;
  final Processor processor;
  final JitCompiler compiler;
  final Map<String, Slots> pools = new LinkedHashMap<>();
  final List<Program> programs = new ArrayList<>();
  final List<ConsumerGroup.Member> consumers = new ArrayList<>();
  final List<Job> frozen = new ArrayList<>();
  final Timer pauses = new Timer(false);
  final Timer scrapes = new Timer(false);
  final Set<String> switchesOn;
  final Map<Call, HttpClient> clients = new LinkedHashMap<>();
  private final Peers peers;

  /** Requests that have a thread, if the service reports their ages. */
  final Set<Job> active = new LinkedHashSet<>();

  /** Processor use as of the last scrape, since the usage gauges are for the time between two. */
  ProcessorUse lastRead;

  /** Units of load that were taken and are not yet answered. */
  int unanswered;

  /** Requests under way that have given up their thread. */
  int threadlessRequests;

  boolean paused;
  boolean stopped;
  private int inFlight;
  private int socketsNow;
  private int socketsBefore;

  Replica(
      Service service,
      String instance,
      double speed,
      Agenda agenda,
      List<Slots> hidden,
      Set<String> switchesOn,
      Peers peers) {
    this.peers = peers;
    this.service = service;
    this.instance = instance;
    this.speed = speed;
    this.agenda = agenda;
    this.switchesOn = switchesOn;
    startedSeconds = agenda.now();
    lastRead = new ProcessorUse(startedSeconds, 0, 0);
    processor = new Processor(agenda, service.cores, service.quotaCores);
    compiler = new JitCompiler(service.coldStart, agenda, processor);
    for (Pool pool : service.pools()) {
      pools.put(pool.name(), new Slots(pool, agenda, service.histograms));
    }
    hidden.forEach(slots -> pools.put(slots.pool.name(), slots));
  }

  /** Loads the programs and sets going all that happens without load. */
  void start() {
    service.work.forEach(work -> programs.add(new Program(this, work)));
    for (Service.Work work : service.background) {
      repeat(Times.exponential(1 / work.share()), starter(new Program(this, work)));
    }
    if (service.probesPerSecond > 0) {
      List<Step> steps = List.of(Step.sleep(Times.uniform(0.001)));
      Program health = new Program(this, new Service.Work("/actuator/health", 0, steps));
      programs.add(health);
      repeat(Times.uniform(1 / service.probesPerSecond), starter(health));
    }
    if (service.idleCores > 0) {
      Times burst = Times.lognormal(service.idleCores / IDLE_BURSTS_PER_SECOND, 4);
      repeat(
          Times.exponential(1 / IDLE_BURSTS_PER_SECOND),
          () -> processor.compute(burst.sampleSeconds(agenda.random), () -> {}));
    }
    repeat(
        Times.constant(KEEP_ALIVE_SECONDS),
        () -> {
          socketsBefore = socketsNow;
          socketsNow = inFlight;
        });
    planPause();
  }

  Slots slots(String pool) {
    return Objects.requireNonNull(pools.get(service.pool(pool).name()));
  }

  HttpClient client(Call call) {
    return clients.computeIfAbsent(call, unused -> new HttpClient(call, agenda, peers));
  }

  /** Clients keep their sockets open, so the count follows the recent peak of requests. */
  int sockets() {
    return Math.max(socketsNow, socketsBefore);
  }

  /** Takes one unit of the load, or returns false if it is out of sockets. */
  boolean accept(int workIndex, Consumer<Job> whenDone) {
    Program program = programs.get(workIndex);
    int socket = program.work.uri() == null ? 0 : 1;
    // Made even if it is refused, so that a refusal leaves later requests' random numbers alone.
    Job job =
        new Job(
            program,
            done -> {
              done.afterBranches(() -> whenDone.accept(done));
              inFlight -= socket;
              unanswered--;
            });
    if (inFlight + socket > MAX_SOCKETS) {
      return false;
    }
    unanswered++;
    compiler.countRequest();
    inFlight += socket;
    socketsNow = Math.max(socketsNow, inFlight);
    job.run();
    return true;
  }

  private static Runnable starter(Program program) {
    return () -> new Job(program, job -> {}).run();
  }

  private void repeat(Times gap, Runnable action) {
    agenda.after(
        gap.sampleSeconds(agenda.random),
        () -> {
          if (!stopped) {
            action.run();
            repeat(gap, action);
          }
        });
  }

  private void planPause() {
    if (service.betweenPauses != null && !stopped) {
      agenda.after(
          service.betweenPauses.sampleSeconds(agenda.random),
          () -> pause(service.pause.sampleSeconds(agenda.random), this::planPause));
    }
  }

  void pause(double seconds, Runnable then) {
    paused = true;
    processor.setPaused(true);
    agenda.after(
        seconds,
        () -> {
          paused = false;
          processor.setPaused(false);
          pauses.add(Timer.wholeMillis(seconds));
          frozen.forEach(job -> agenda.after(0, job));
          frozen.clear();
          then.run();
        });
  }
}
