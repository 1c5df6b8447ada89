package dev.poolsight.agent.config;

import org.jspecify.annotations.Nullable;

/** Says which service a target of calls is, where its name does not tell or would mislead. */
public record CallConfig(
    @Setting(value = "The target, as `doctor` lists it. The port may be left out.", required = true)
        String target,
    @Setting(
            value = "The service that answers there, or `none` to forbid a match.",
            required = true)
        String service,
    @Setting("The caller that this holds for. Without it, it holds for all.")
        @Nullable String from) {

  public static final String NO_SERVICE = "none";
}
