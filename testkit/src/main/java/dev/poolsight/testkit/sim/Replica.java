package dev.poolsight.testkit.sim;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;

/** One process, from its start until it is stopped. */
final class Replica {
  /** Tomcat accepts no more sockets than this, which also bounds an overloaded simulation. */
  static final int MAX_SOCKETS = 8192;

  private static final double KEEP_ALIVE_SECONDS = 60;
  private static final double IDLE_BURSTS_PER_SECOND = 2;

  final Service service;
  final String instance;
  final Agenda agenda;
  final double speed;
  final double startedSeconds;
  final Processor processor;
  final Map<String, Slots> pools = new LinkedHashMap<>();
  final List<Program> programs = new ArrayList<>();
  final List<Job> frozen = new ArrayList<>();
  final Timer pauses = new Timer(false);
  final Timer scrapes = new Timer(false);
  boolean paused;
  boolean stopped;
  private int inFlight;
  private int socketsNow;
  private int socketsBefore;

  Replica(Service service, String instance, double speed, Agenda agenda, List<Slots> hidden) {
    this.service = service;
    this.instance = instance;
    this.speed = speed;
    this.agenda = agenda;
    startedSeconds = agenda.now();
    processor = new Processor(agenda, service.cores, service.quotaCores);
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

  /** Clients keep their sockets open, so the count follows the recent peak of requests. */
  int sockets() {
    return Math.max(socketsNow, socketsBefore);
  }

  /** Takes one unit of the load, unless it is out of sockets. */
  void accept(int workIndex, Consumer<Job> whenDone) {
    Program program = programs.get(workIndex);
    if (program.work.uri() == null) {
      new Job(program, whenDone).run();
    } else if (inFlight < MAX_SOCKETS) {
      socketsNow = Math.max(socketsNow, ++inFlight);
      new Job(program, whenDone.andThen(job -> inFlight--)).run();
    }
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
