package dev.poolsight.analyzer.internal.database;

import dev.poolsight.analyzer.internal.series.Borrows;
import dev.poolsight.analyzer.internal.series.RateSeries;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.apache.commons.math3.random.RandomGeneratorFactory;

/** Five minutes of events, second by second, and what scrapes at some offset make of them. */
@SuppressWarnings("ArrayRecordComponent")
record Traffic(double[] counts) {
  private static final int SECONDS = 300;

  /** Poisson arrivals at a rate that moves to the next of these every 50 s. */
  static Traffic poisson(Random random, double... perSecond) {
    double[] counts = new double[SECONDS];
    var generator = RandomGeneratorFactory.createRandomGenerator(random);
    Arrays.setAll(
        counts,
        s ->
            new PoissonDistribution(generator, perSecond[s / 50 % perSecond.length], 1e-9, 1000)
                .sample());
    return new Traffic(counts);
  }

  static Traffic constant(double perSecond) {
    double[] counts = new double[SECONDS];
    Arrays.fill(counts, perSecond);
    return new Traffic(counts);
  }

  Traffic times(double factor) {
    return new Traffic(Arrays.stream(counts).map(count -> count * factor).toArray());
  }

  Traffic plus(Traffic other) {
    double[] sum = new double[SECONDS];
    Arrays.setAll(sum, s -> counts[s] + other.counts[s]);
    return new Traffic(sum);
  }

  Traffic scattered(Random random, double ratio) {
    return new Traffic(
        Arrays.stream(counts)
            .map(count -> count * Math.exp(ratio * random.nextGaussian()))
            .toArray());
  }

  RateSeries scraped(int everySeconds, int offsetSeconds) {
    RateSeries.Builder rates = new RateSeries.Builder();
    for (int from = offsetSeconds; from + everySeconds <= SECONDS; from += everySeconds) {
      rates.add(
          1000L * from,
          1000L * (from + everySeconds),
          Arrays.stream(counts, from, from + everySeconds).sum() / everySeconds);
    }
    return rates.build();
  }

  Borrows borrows(double holdSeconds, double open) {
    return new Borrows("pool", scraped(5, 0), times(holdSeconds).scraped(5, 0), open);
  }

  Client client(String service, double open) {
    return new Client(service, borrows(0.02, open), null, null);
  }

  /** A database with these transactions and four cores, scraped 2 s and 3 s after its clients. */
  Database database(String name, double connections, RateSeries busyCores) {
    return new Database(
        name,
        "postgresql",
        1000L * SECONDS,
        name,
        100,
        97,
        connections,
        4,
        busyCores,
        List.of(new Database.Schema(scraped(5, 2), connections)));
  }

  Database database(String name, double connections) {
    return database(name, connections, RateSeries.NONE);
  }
}
