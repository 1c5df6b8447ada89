package dev.poolsight.benchmarks.scorecard.incident;

import dev.poolsight.benchmarks.scorecard.Sheet;
import java.util.List;
import java.util.OptionalInt;

/**
 * How the agent read one incident.
 *
 * @param hurtSecond when users were first hurt, if they were
 * @param judged the scrapes after the grace at which users were still hurt
 * @param calmCapacityPerSecond the last estimate before the fault
 * @param recovered the scrapes from two minutes after the fault ended
 */
record Judgement(
    Incident of,
    OptionalInt hurtSecond,
    List<Reading> calm,
    List<Reading> judged,
    double calmCapacityPerSecond,
    List<Reading> recovered) {
  private static final int RECOVERY_SECONDS = 120;

  /** The bound that one load test of a real service is held to. */
  private static final double SAME_CAPACITY_RATIO = 0.15;

  static Judgement of(Incident incident, Playback playback) {
    int scrapeSeconds = incident.script().scrapeSeconds();
    Experience truth = playback.experience();
    OptionalInt hurt = truth.firstHurt(incident.faultSecond());
    int dueSecond = hurt.orElse(incident.script().seconds()) + Incident.graceSeconds(scrapeSeconds);
    List<Reading> all = playback.readings();
    List<Reading> calm =
        all.stream().filter(one -> one.second() <= incident.faultSecond()).toList();
    return new Judgement(
        incident,
        hurt,
        calm,
        all.stream()
            .filter(one -> one.second() >= dueSecond)
            .filter(one -> truth.hurtAt(one.second(), scrapeSeconds, incident.faultSecond()))
            .filter(
                one ->
                    one.second() <= incident.recoverySecond()
                        || truth.hurtAfter(one.second(), incident.faultSecond()))
            .toList(),
        calm.get(calm.size() - 1).capacityPerSecond(),
        all.stream()
            .filter(one -> one.second() >= incident.recoverySecond() + RECOVERY_SECONDS)
            .toList());
  }

  /** After the fault only its backlog is left to hurt, so the kind is no longer asked for. */
  List<Reading> inFault() {
    return judged.stream().filter(one -> one.second() <= of.recoverySecond()).toList();
  }

  List<Reading> readOk() {
    return judged.stream().filter(one -> !one.alarming()).toList();
  }

  List<Reading> misnamed() {
    return inFault().stream().filter(one -> !of.kind().isNamedBy(one)).toList();
  }

  /** Estimates after the recovery that are near neither the earlier one nor the truth. */
  List<Reading> notRecovered() {
    return recovered.stream()
        .filter(one -> !isNear(one, calmCapacityPerSecond) && !isNear(one, of.capacityPerSecond()))
        .toList();
  }

  List<Reading> alarmsInCalm() {
    return calm.stream().filter(HealthyDay::isAlarm).toList();
  }

  String words() {
    return (hurtSecond.isPresent() ? "hurt at " + hurtSecond.getAsInt() + " s" : "never hurt")
        + words("READS-OK", readOk(), judged)
        + words("MISNAMED", misnamed(), inFault())
        + words("EARLY-ALARM", alarmsInCalm(), calm)
        + (notRecovered().isEmpty()
            ? ""
            : Sheet.format(
                " NOT-RECOVERED %.0f at %d s, was %.0f;",
                notRecovered().get(0).capacityPerSecond(),
                notRecovered().get(0).second(),
                calmCapacityPerSecond));
  }

  private static String words(String what, List<Reading> wrong, List<Reading> among) {
    return wrong.isEmpty()
        ? ""
        : Sheet.format(
            " %s %d of %d, %d to %d s, first %s;",
            what,
            wrong.size(),
            among.size(),
            wrong.get(0).second(),
            wrong.get(wrong.size() - 1).second(),
            wrong.get(0).diagnosis());
  }

  private static boolean isNear(Reading reading, double capacityPerSecond) {
    return Sheet.error(reading.capacityPerSecond(), capacityPerSecond) <= SAME_CAPACITY_RATIO;
  }
}
