package dev.poolsight.agent.config;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One entry of the catalogue: how one library's metrics map onto pool facts. */
public record EntryConfig(
    @Setting(value = "A short word for this kind of pool, as reports print it.", required = true)
        String kind,
    @Setting("The library's name, for people.") @Nullable String title,
    @Setting(
            value =
                "`request` serves the service's requests, `call` times calls to the target that"
                    + " `pool_names` gives, `borrowed` is used by a request that"
                    + " keeps its thread, `standalone` runs tasks of its own,"
                    + " `consumer` is one numbered thread of a listener, `process`"
                    + " describes the whole replica, `container` its pod's container, `database` a"
                    + " database server, and `host` a machine that one may run on.",
            byDefault = "standalone")
        Role role,
    @Setting(value = "What the pool holds, in the plural.", byDefault = "slots") String slots,
    @Setting(
            "Templates for the pool's name, such as `\"{queue}\"`. The first whose labels are all"
                + " there is used. Otherwise the pool is named after its kind.")
        List<String> poolNames,
    @Setting("For calls that a proxy or a collector reports: templates for the calling service.")
        List<String> callerNames,
    @Setting("Labels that, on a sample with all of them, name no service or replica.")
        List<String> ownLabels,
    @Setting("Pools that a framework makes unasked. They are left out while unused.")
        List<String> defaultPools,
    @Setting("Fact to the metrics that give its present level, best first.")
        Map<String, List<String>> gauges,
    @Setting("Fact to the metrics that give its running total, best first.")
        Map<String, List<String>> counters,
    @Setting("`hold` or `wait` to the timers, summaries or histograms that give it, best first.")
        Map<String, List<String>> timers,
    @Setting(
            "Templates for the route of a `request` timer's series. The first whose labels are all there is used. Otherwise those of the kind `requests`.")
        List<String> routes,
    @Setting("The same for the HTTP method, which tells a route's endpoints apart.")
        List<String> methods,
    @Setting(
            "Label to a regular expression for its values that mean a failed request. The first label that is there decides. Otherwise those of the kind `requests`.")
        Map<String, String> failures,
    @Setting("Fact to a formula over the other facts, worked out in this order.")
        Map<String, String> derive,
    @Setting(
            value = "The library cuts each hold to whole milliseconds. `detect` asks the data.",
            byDefault = "no")
        Truncation holdTruncated,
    @Setting("The setting that changes the pool's size.") @Nullable String sizeSetting,
    @Setting("Fact to the setting to use instead, where the pool or its process has it above 0.")
        Map<String, String> sizeSettings,
    @Setting("The setting for `setting_minimum`, which is lowered with a size that falls below it.")
        @Nullable String minimumSetting,
    @Setting("Kinds that may describe the same pool, and then stand for it.") List<String> yieldsTo,
    @Setting("Fact to the kind that a pool is reported as when it has that fact.")
        Map<String, String> knownAs,
    @Setting("Fact to the advice that is given when it is missing.") Map<String, String> missing,
    @Setting("What a user should know, for the table of pools.") @Nullable String note) {

  /** Where the entry's pools sit in a service. */
  public enum Role {
    REQUEST,
    BORROWED,
    STANDALONE,
    CONSUMER,
    PROCESS,
    CALL,
    CONTAINER,
    DATABASE,
    HOST
  }

  /** Whether holds are cut to whole milliseconds. */
  public enum Truncation {
    NO,
    YES,
    DETECT
  }
}
