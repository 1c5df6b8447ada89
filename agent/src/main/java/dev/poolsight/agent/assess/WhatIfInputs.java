package dev.poolsight.agent.assess;

import dev.poolsight.agent.config.AdviceConfig;
import dev.poolsight.agent.config.ServiceConfig;
import dev.poolsight.agent.report.Finding;
import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a report was made from, so that any agent can answer "what if" without the observations.
 *
 * @param gaps findings about the metrics themselves
 * @param blocker what the metrics lack for any fit, if that is known
 */
public record WhatIfInputs(
    ServiceFit fit,
    ServiceConfig config,
    AdviceConfig advice,
    List<Finding> gaps,
    @Nullable String blocker,
    IngestStatus ingest,
    Dependencies dependencies) {

  /** A service on its own. */
  public WhatIfInputs(
      ServiceFit fit,
      ServiceConfig config,
      AdviceConfig advice,
      List<Finding> gaps,
      @Nullable String blocker,
      IngestStatus ingest) {
    this(fit, config, advice, gaps, blocker, ingest, Dependencies.NONE);
  }

  public WhatIfInputs with(Dependencies others) {
    return new WhatIfInputs(fit, config, advice, gaps, blocker, ingest, others);
  }
}
