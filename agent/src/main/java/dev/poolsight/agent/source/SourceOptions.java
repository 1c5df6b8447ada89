package dev.poolsight.agent.source;

import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how to read sources. */
public final class SourceOptions {
  @Option(
      names = "--watch",
      paramLabel = "DURATION",
      converter = TimeFlags.DurationConverter.class,
      description = "How long to watch a live metrics URL (default: 2m).")
  Duration watch = Duration.ofMinutes(2);

  @Option(
      names = "--interval",
      paramLabel = "DURATION",
      converter = TimeFlags.DurationConverter.class,
      description =
          "Time between scrapes of a live URL (default: 5s), or between saved dumps that have"
              + " no timestamps and no uptime.")
  @Nullable Duration interval;

  @Option(
      names = "--from",
      paramLabel = "TIME",
      description =
          "Read the past from a Prometheus server at the URL, starting here:"
              + " 2026-03-01T14:00:00Z, seconds since 1970, or 30m for that long ago.")
  @Nullable String from;

  @Option(
      names = "--to",
      paramLabel = "TIME",
      description = "Where the range that --from starts ends (default: now).")
  @Nullable String to;

  @Option(
      names = "--match",
      paramLabel = "LABELS",
      description = "With --from, read only these series, as in 'namespace=\"shop\"'.")
  @Nullable String match;

  @Option(
      names = "--timeout",
      paramLabel = "DURATION",
      converter = TimeFlags.DurationConverter.class,
      description = "How long one HTTP request may take (default: 10s; with --from, 60s).")
  @Nullable Duration timeout;

  @Option(
      names = "--token-file",
      paramLabel = "FILE",
      description = "A file with a bearer token for URLs. Or set POOLSIGHT_SOURCE_TOKEN.")
  @Nullable Path tokenFile;

  @Option(
      names = "--basic-auth-file",
      paramLabel = "FILE",
      description = "A file with USER:PASSWORD for URLs. Or set POOLSIGHT_SOURCE_BASIC_AUTH.")
  @Nullable Path basicAuthFile;

  @Option(
      names = "--header-file",
      paramLabel = "FILE",
      description = "A file of NAME: VALUE headers for URLs. Or set POOLSIGHT_SOURCE_HEADERS.")
  @Nullable Path headerFile;
}
