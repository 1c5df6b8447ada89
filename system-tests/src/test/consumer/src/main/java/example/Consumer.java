package example;

import dev.poolsight.analyzer.nested.Layer;
import dev.poolsight.analyzer.nested.NestedPools;
import dev.poolsight.reporter.KafkaMeterRegistry;
import java.time.Duration;

/** Solves a model, and publishes to the broker and topic that the arguments name. */
public final class Consumer {
  private Consumer() {}

  public static void main(String[] args) throws InterruptedException {
    Layer service = Layer.of("http", 200, 0.01).withChildren(Layer.of("db", 5, 0.04));
    System.out.printf(
        "saturates at %.0f%n", NestedPools.solve(service).saturationThroughputPerSecond());

    KafkaMeterRegistry registry =
        KafkaMeterRegistry.builder("consumer", args[0])
            .topic(args[1])
            .step(Duration.ofSeconds(1))
            .start();
    registry.counter("jobs").increment();
    // Closing waits only briefly, so that a slow broker cannot hold an application up.
    while (registry.sentRecords() == 0) {
      Thread.sleep(100);
    }
    registry.close();
    System.out.println("the broker has a record");
  }
}
