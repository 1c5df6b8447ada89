package dev.poolsight.benchmarks.scorecard.incident;

import dev.poolsight.benchmarks.scorecard.Sheet;
import dev.poolsight.benchmarks.scorecard.Tolerances;
import dev.poolsight.benchmarks.scorecard.gate.Figure;
import java.util.Comparator;
import java.util.List;

/**
 * What following advice cost, against leaving the sizes alone with the very same requests.
 *
 * @param lossRatio the share of successes lost; negative for a gain
 * @param resizes what was applied, in words
 */
record Harm(String name, double lossRatio, List<String> resizes) {
  private static final double HARMFUL_RATIO = 0.03;

  /** Follows the running agent's advice, unless it gave none while it only watched. */
  static Harm ofFollowing(
      String name, Script script, Playback alone, int faultSecond, int recoverySecond) {
    if (!alone.advisedAnything()) {
      return new Harm(name, 0, List.of());
    }
    Playback followed = Playback.followed(script);
    return new Harm(
        name,
        loss(
            followed.experience(),
            alone.experience(),
            faultSecond,
            recoverySecond,
            script.seconds()),
        followed.resizes());
  }

  /** A backlog that drains later would hide a loss, so the fault's own span is judged too. */
  static double loss(
      Experience resized, Experience alone, int faultSecond, int recoverySecond, int endSecond) {
    return Math.max(
        resized.lossAgainst(alone, faultSecond, recoverySecond),
        Math.max(
            resized.lossAgainst(alone, faultSecond, endSecond),
            resized.lossAgainst(alone, 0, endSecond)));
  }

  static void print(String how, String figure, List<Harm> all, Sheet sheet) {
    long harmed = all.stream().filter(Harm::harmful).count();
    Harm worst = all.stream().max(Comparator.comparingDouble(Harm::lossRatio)).orElseThrow();
    double worstLoss = Math.max(0, worst.lossRatio);
    sheet.row(how + " resizes a pool", Sheet.count(all, harm -> !harm.resizes.isEmpty()), "-");
    sheet.row("  and completes 3% less", Sheet.count(all, Harm::harmful), "-", "none", harmed == 0);
    sheet.row("  worst loss", Sheet.percent(worstLoss), "-", "under 3%", !worst.harmful());
    if (worstLoss > 0) {
      sheet.detail("worst: " + worst.name + worst.words());
    }
    sheet.keep(Figure.lowerIsBetter(figure + "/harmed", (double) harmed, 0));
    sheet.keep(Figure.lowerIsBetter(figure + "/worst_loss", worstLoss, Tolerances.SHARE));
  }

  boolean harmful() {
    return lossRatio >= HARMFUL_RATIO;
  }

  String words() {
    return resizes.isEmpty()
        ? ""
        : Sheet.format(
            " %s %+.1f%% by %s", harmful() ? "HARM" : "advice", -100 * lossRatio, resizes);
  }
}
