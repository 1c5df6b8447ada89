package dev.poolsight.agent.result;

import dev.poolsight.agent.assess.Formats;
import dev.poolsight.agent.report.PoolReport;
import dev.poolsight.analyzer.internal.attribution.Link;
import dev.poolsight.analyzer.internal.observe.PoolInfo;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Says how a pool is tied to the requests. */
final class LinkReports {
  private LinkReports() {}

  static PoolReport.Link of(Link link) {
    Map<String, Double> heldRatios = new TreeMap<>();
    link.heldRatios().forEach((pool, ratio) -> heldRatios.put(pool, Formats.rounded(ratio)));
    heldRatios.remove(PoolInfo.UNSEEN);
    return new PoolReport.Link(
        link.kind().name().toLowerCase(Locale.ROOT),
        link.decided(),
        heldRatios,
        summary(link) + (link.decided() ? "." : ", unless more varied load shows otherwise."));
  }

  private static String summary(Link link) {
    return switch (link.kind()) {
      case BACKGROUND -> "Its tasks come whatever the requests do, so it does not limit them";
      case AWAITED -> "Its tasks are part of the requests, which wait for each in turn";
      case PARALLEL ->
          "Its tasks are part of the requests and overlap, so all count towards capacity but only the longest towards latency";
      case ASYNCHRONOUS -> "Requests give up their thread and end when its tasks do";
      case FIRE_AND_FORGET ->
          "Requests do not wait for its tasks, which add no latency but bound the load that can last";
      case BORROWED ->
          link.heldRatios().entrySet().stream()
              .map(
                  holder ->
                      (holder.getKey().equals(PoolInfo.UNSEEN) ? "requests" : holder.getKey())
                          + (holder.getValue() < 1
                              ? " (about " + Formats.percent(holder.getValue()) + " of its time)"
                              : ""))
              .collect(Collectors.joining(" and ", "It is borrowed by ", ""));
    };
  }
}
