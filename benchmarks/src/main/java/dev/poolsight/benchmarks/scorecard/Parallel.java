package dev.poolsight.benchmarks.scorecard;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;

/** Spreads cases over the cores one at a time; a parallel stream's fixed chunks leave one idle. */
public final class Parallel {
  private Parallel() {}

  public static <T, R> List<R> map(List<T> items, Function<T, R> work) {
    ExecutorService cores =
        Executors.newFixedThreadPool(Runtime.getRuntime().availableProcessors());
    try {
      List<CompletableFuture<R>> started =
          items.stream()
              .map(item -> CompletableFuture.supplyAsync(() -> work.apply(item), cores))
              .toList();
      return started.stream().map(CompletableFuture::join).toList();
    } finally {
      cores.shutdownNow();
    }
  }
}
