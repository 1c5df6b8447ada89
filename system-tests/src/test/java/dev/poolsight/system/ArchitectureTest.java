package dev.poolsight.system;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.lang.conditions.ArchConditions.callMethod;
import static com.tngtech.archunit.lang.conditions.ArchConditions.not;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.poolsight.testkit.Prerequisites;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final String AGENT = "dev.poolsight.agent.";

  /** In the order that data goes. A stage may use those before it, and none after. */
  private static final List<String> STAGES =
      List.of(
          "decode",
          "recognise",
          "window",
          "assess",
          "advise",
          "findings",
          "result",
          "graph",
          "track",
          "store",
          "publish",
          "fleet",
          "http",
          "stream",
          "doctor",
          "cli");

  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .importPaths(
              Stream.of("analyzer", "agent", "reporter")
                  .map(module -> Prerequisites.projectRoot().resolve(module + "/target/classes"))
                  .toList());

  @Test
  void noStageKnowsOfALaterOne() {
    for (int stage = 0; stage < STAGES.size() - 1; stage++) {
      String[] later =
          STAGES.subList(stage + 1, STAGES.size()).stream()
              .map(name -> AGENT + name + "..")
              .toArray(String[]::new);
      noClasses()
          .that()
          .resideInAPackage(AGENT + STAGES.get(stage) + "..")
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(later)
          .check(PRODUCT);
    }
  }

  @Test
  void theResultDocumentDependsOnNoStage() {
    classes()
        .that()
        .resideInAPackage(AGENT + "report")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(AGENT + "report", "java..", "com.fasterxml..", "org.jspecify..")
        .check(PRODUCT);
  }

  @Test
  void onlyTheStreamKnowsOfKafka() {
    noClasses()
        .that()
        .resideInAPackage(AGENT + ".")
        .and()
        .resideOutsideOfPackage(AGENT + "stream..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache.kafka..")
        .check(PRODUCT);
  }

  @Test
  void thePartsOfTheStreamFormNoCycle() {
    JavaClasses stream = PRODUCT.that(resideInAPackage(AGENT + "stream.."));
    slices().matching(AGENT + "(**)").should().beFreeOfCycles().check(stream);
  }

  @Test
  void kafkasInternalsAreUsedInOnePackage() {
    noClasses()
        .that()
        .resideInAPackage(AGENT + "stream..")
        .and()
        .resideOutsideOfPackage(AGENT + "stream.internals")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache.kafka..internals..")
        .orShould()
        .beAssignableTo("org.apache.kafka.clients.consumer.Consumer")
        // These two are how an exception's text and origin are matched.
        .orShould()
        .callMethod(String.class, "contains", CharSequence.class)
        .orShould()
        .callMethod(StackTraceElement.class, "getClassName")
        .check(PRODUCT);
  }

  @Test
  void thoseWhoKeepStateLeaveItsEncodingToTheStore() {
    noClasses()
        .that()
        .resideInAnyPackage(
            Stream.of("window", "assess", "advise", "track", "fleet", "stream")
                .map(name -> AGENT + name + "..")
                .toArray(String[]::new))
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "java.nio.ByteBuffer|java.io.DataOutput.*|com.fasterxml.jackson.databind..*")
        .check(PRODUCT);
  }

  @Test
  void theAnalyzerIsPure() {
    classes()
        .that()
        .resideInAPackage("dev.poolsight.analyzer..")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(
            "dev.poolsight.analyzer..",
            "java.lang..",
            "java.util",
            "java.util.function",
            "java.util.stream",
            "java.math",
            "java.nio",
            "org.apache.commons.math3..",
            "org.jspecify..")
        .andShould(not(callMethod(System.class, "currentTimeMillis")))
        .andShould(not(callMethod(System.class, "nanoTime")))
        .check(PRODUCT);
  }

  @Test
  void thePublicModelsKnowNothingOfFitting() {
    noClasses()
        .that()
        .resideInAPackage("dev.poolsight.analyzer..")
        .and()
        .resideOutsideOfPackage("..internal..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "..internal.observe",
            "..internal.series",
            "..internal.estimate",
            "..internal.model",
            "..internal.sizing")
        .check(PRODUCT);
  }

  @Test
  void healthNeedsNoModel() {
    noClasses()
        .that()
        .resideInAnyPackage("..internal.health", "..internal.series", "..internal.attribution")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("..internal.model..", "..internal.estimate..", "..internal.sizing..")
        .check(PRODUCT);
  }

  @Test
  void theReporterBringsNeitherTheAgentNorTheAnalyzerIntoAnApplication() {
    noClasses()
        .that()
        .resideInAPackage("dev.poolsight.reporter..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(AGENT + ".", "dev.poolsight.analyzer..")
        .check(PRODUCT);
  }

  @Test
  void theAgentJarHoldsNoBrokerScalaTomcatOrSpring() throws IOException {
    try (ZipFile jar =
        new ZipFile(Prerequisites.projectRoot().resolve("agent/target/poolsight.jar").toFile())) {
      assertThat(jar.stream().map(ZipEntry::getName))
          .contains("dev/poolsight/agent/cli/Main.class")
          .noneMatch(
              name ->
                  name.matches(
                      "(kafka/server|scala|org/apache/catalina|org/springframework|org/rocksdb)/.*"));
    }
  }
}
