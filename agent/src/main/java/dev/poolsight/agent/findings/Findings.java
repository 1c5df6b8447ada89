package dev.poolsight.agent.findings;

import static dev.poolsight.agent.report.Finding.Severity.CRITICAL;
import static dev.poolsight.agent.report.Finding.Severity.INFO;
import static dev.poolsight.agent.report.Finding.Severity.WARNING;

import dev.poolsight.agent.advise.Advice;
import dev.poolsight.agent.assess.AssessedPool;
import dev.poolsight.agent.assess.Assessment;
import dev.poolsight.agent.assess.SolvedTree;
import dev.poolsight.agent.report.Finding;
import java.util.List;

/** Runs every rule. Each reads the assessment and the advice, and never another rule's finding. */
public final class Findings {
  /** A pool that is busier than the default target makes a flaw in it worth a warning. */
  static final double BUSY_POOL_RATIO = 0.7;

  private Findings() {}

  /** The most urgent first. */
  public static List<Finding> of(Assessment service, Advice advice) {
    FindingBuilder findings = new FindingBuilder();
    FaultFindings.add(service, findings);
    ChangeFindings.add(service, findings);
    QueueFindings.add(service, advice, findings);
    ConsumerFindings.add(service, advice, findings);
    LimitFindings.add(service, advice, findings);
    DependencyFindings.add(service, advice, findings);
    SizeFindings.add(service, advice, findings);
    CaveatFindings.add(service, findings);
    TrustFindings.add(service, findings);
    StructureFindings.add(service, findings);
    InputFindings.add(service, findings);
    AdviceFindings.add(advice, findings);
    return findings.build();
  }

  /** As urgent as the tree is pressed, so that a quiet service raises no alarm. */
  static Finding.Severity byLoad(SolvedTree tree) {
    if (tree.overloaded() || tree.overwhelmed()) {
      return CRITICAL;
    }
    return tree.utilisation() > tree.goal().utilisation() ? WARNING : INFO;
  }

  static Finding.Severity byUse(AssessedPool pool) {
    return pool.status().utilisation() > BUSY_POOL_RATIO ? WARNING : INFO;
  }
}
