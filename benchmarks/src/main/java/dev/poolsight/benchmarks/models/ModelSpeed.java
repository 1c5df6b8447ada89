package dev.poolsight.benchmarks.models;

import dev.poolsight.analyzer.nested.Layer;
import dev.poolsight.analyzer.nested.NestedPools;
import dev.poolsight.analyzer.nested.NestedPools.Method;
import dev.poolsight.analyzer.nested.NestedResult;
import dev.poolsight.analyzer.unreliable.NetworkResult;
import dev.poolsight.analyzer.unreliable.Server;
import dev.poolsight.analyzer.unreliable.UnreliableNetwork;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** JMH cases. The nested layers are about equally tight, which is the recursion's slowest case. */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 5, time = 300, timeUnit = TimeUnit.MILLISECONDS)
@State(Scope.Benchmark)
@SuppressWarnings("FieldCanBeFinal") // Final inputs could be folded into constants.
public class ModelSpeed {
  private Layer typical = smallInner(200);
  private Layer small =
      Layer.chain(Layer.of("a", 12, 0.2), Layer.of("b", 8, 0.2), Layer.of("c", 5, 0.2));
  private List<Double> rates = IntStream.range(0, 300).mapToObj(i -> 600.0 + i).toList();
  private UnreliableNetwork network =
      UnreliableNetwork.of(
          1_000,
          IntStream.range(0, 300)
              .mapToObj(i -> Server.of("").withOutages(600, 5).withUnitCost(1 + i % 3))
              .toArray(Server[]::new));

  /** A tree of one shape, at several sizes of its top pool. */
  @State(Scope.Benchmark)
  public static class Growing {
    @Param({"1000", "10000", "100000"})
    public int size;

    @Param({"small-inner", "large-inner", "three-siblings"})
    public String shape = "";

    Layer tree = smallInner(200);

    @Setup
    public void build() {
      Layer shard = Layer.of("shard", 10, 0.01);
      tree =
          switch (shape) {
            case "small-inner" -> smallInner(size);
            case "large-inner" ->
                Layer.chain(
                    Layer.of("a", size, 1),
                    Layer.of("b", size * 2 / 3, 1),
                    Layer.of("c", size / 3, 1));
            default -> Layer.of("a", size, 0.01).withChildren(shard, shard, shard);
          };
    }
  }

  private static Layer smallInner(int size) {
    return Layer.chain(
        Layer.of("a", size, size / 1000.0), Layer.of("b", 10, 0.006), Layer.of("c", 4, 0.004));
  }

  @Benchmark
  public double nestedThroughput() {
    return NestedPools.throughput(typical, Method.RECURSION);
  }

  @Benchmark
  public NestedResult nestedDefault() {
    return NestedPools.solve(typical);
  }

  @Benchmark
  public NestedResult nestedRecursion() {
    return NestedPools.solve(typical, Method.RECURSION);
  }

  @Benchmark
  public NestedResult nestedExact() {
    return NestedPools.solve(small, Method.EXACT);
  }

  @Benchmark
  public NestedResult nestedGrowing(Growing growing) {
    return NestedPools.solve(growing.tree, Method.RECURSION);
  }

  @Benchmark
  public NetworkResult unreliableSolve() {
    return network.solve(rates);
  }

  @Benchmark
  public NetworkResult unreliableLeastCost() {
    return network.leastCost(100);
  }
}
