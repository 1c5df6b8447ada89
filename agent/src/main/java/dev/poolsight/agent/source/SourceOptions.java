package dev.poolsight.agent.source;

/** The flags that say how to read sources. */
@picocli.CommandLine.Command
public final class SourceOptions {}
