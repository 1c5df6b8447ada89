package example;

import dev.poolsight.analyzer.nested.Layer;
import dev.poolsight.analyzer.nested.NestedPools;
import dev.poolsight.reporter.KafkaMeterRegistry;

/** Solves a model, and sends one record to the broker and topic that the arguments name. */
public final class Consumer {
  private Consumer() {}

  public static void main(String[] args) {
    Layer service = Layer.of("http", 200, 0.01).withChildren(Layer.of("db", 5, 0.04));
    System.out.printf(
        "saturates at %.0f%n", NestedPools.solve(service).saturationThroughputPerSecond());

    KafkaMeterRegistry registry =
        KafkaMeterRegistry.builder("consumer", args[0]).topic(args[1]).start();
    registry.counter("jobs").increment();
    registry.close();
    System.out.println("sent " + registry.sentRecords());
  }
}
