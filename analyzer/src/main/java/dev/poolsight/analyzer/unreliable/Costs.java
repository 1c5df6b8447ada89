package dev.poolsight.analyzer.unreliable;

import java.util.Arrays;
import java.util.List;

/** The linear cost of service rates. */
final class Costs {
  private Costs() {}

  static double total(List<Server> servers, double[] rates) {
    double total = 0;
    for (int i = 0; i < rates.length; i++) {
      total += servers.get(i).unitCost() * rates[i];
    }
    return total;
  }

  /** The rates that a budget buys when it is divided in proportion to {@code shares}. */
  static double[] rates(List<Server> servers, double[] shares, double budget) {
    double whole = Arrays.stream(shares).sum();
    double[] rates = new double[shares.length];
    for (int i = 0; i < rates.length; i++) {
      rates[i] = budget * (shares[i] / whole) / servers.get(i).unitCost();
    }
    return rates;
  }
}
