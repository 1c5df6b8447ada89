package dev.poolsight.agent.graph;

import dev.poolsight.agent.assess.TargetMatch;
import dev.poolsight.agent.assess.WhatIfInputs;
import dev.poolsight.agent.config.CallConfig;
import dev.poolsight.analyzer.internal.estimate.ServiceFit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Finds the service behind a target of calls: by the config, or by its name and the rates. */
final class TargetMatcher {
  /** Each side counts over its own half minute, so calls may be this many times the requests. */
  private static final double RATE_SLACK_FACTOR = 1.5;

  /** A few calls a second more are chance, or go to paths that the callee takes for probes. */
  private static final double RATE_SLACK_PER_SECOND = 1;

  /** A name such as "api" may be in every namespace, and the list travels with each result. */
  private static final int MAX_CANDIDATES = 5;

  private final Map<String, WhatIfInputs> services;
  private final List<CallConfig> rules;
  private final Map<String, List<ServiceName>> byKey = new HashMap<>();

  TargetMatcher(Map<String, WhatIfInputs> services, List<CallConfig> rules) {
    this.services = services;
    this.rules = rules;
    for (String service : new TreeSet<>(services.keySet())) {
      ServiceName name = ServiceName.of(service);
      byKey.computeIfAbsent(name.stem(), unused -> new ArrayList<>()).add(name);
    }
  }

  /** The rate is that of the calls which were answered, since the others may never have arrived. */
  TargetMatch match(String caller, String target, double perSecond) {
    ServiceName from = ServiceName.of(caller);
    CallConfig rule = rule(from, target);
    if (rule != null && rule.service().equals(CallConfig.NO_SERVICE)) {
      return new TargetMatch(target, TargetMatch.Outcome.FORBIDDEN, List.of());
    }
    List<String> named = rule == null ? named(from, target) : configured(from, rule.service());
    List<String> fitting =
        named.stream().filter(name -> rule != null || couldReceive(name, perSecond)).toList();
    if (fitting.size() == 1) {
      return new TargetMatch(
          target, rule == null ? TargetMatch.Outcome.NAME : TargetMatch.Outcome.CONFIG, fitting);
    }
    TargetMatch.Outcome outcome =
        named.isEmpty()
            ? TargetMatch.Outcome.NONE
            : fitting.isEmpty() ? TargetMatch.Outcome.RATE_MISMATCH : TargetMatch.Outcome.AMBIGUOUS;
    List<String> candidates = fitting.isEmpty() ? named : fitting;
    return new TargetMatch(target, outcome, candidates.stream().limit(MAX_CANDIDATES).toList());
  }

  /** One that names the caller comes before one for all callers. */
  private @Nullable CallConfig rule(ServiceName caller, String target) {
    return rules.stream()
        .filter(
            rule ->
                rule.target().equalsIgnoreCase(target)
                    || rule.target().equalsIgnoreCase(ServiceName.host(target)))
        .filter(rule -> rule.from() == null || caller.isCalled(rule.from()))
        .min(Comparator.comparing(rule -> rule.from() == null))
        .orElse(null);
  }

  private List<String> configured(ServiceName caller, String service) {
    List<ServiceName> found =
        byKey.getOrDefault(ServiceName.of(service).stem(), List.of()).stream()
            .filter(name -> name.isCalled(service))
            .toList();
    return services.containsKey(service) ? List.of(service) : nearest(found, caller);
  }

  private List<String> named(ServiceName caller, String target) {
    for (ServiceName wanted : ServiceName.readings(target)) {
      List<ServiceName> found =
          byKey.getOrDefault(wanted.stem(), List.of()).stream()
              .filter(name -> wanted.allows(name))
              // A proxy or an outside party often has the name of the service that calls it.
              .filter(name -> !name.equals(caller) || name.sameName(wanted))
              .toList();
      if (!found.isEmpty()) {
        found = preferring(found, name -> name.sameName(wanted));
        return nearest(
            preferring(found, name -> wanted.namespace().isEmpty() || !name.namespace().isEmpty()),
            caller);
      }
    }
    return List.of();
  }

  /** A short name resolves in the caller's own cluster and namespace first, as in Kubernetes. */
  private static List<String> nearest(List<ServiceName> found, ServiceName caller) {
    List<ServiceName> near = preferring(found, name -> name.cluster().equals(caller.cluster()));
    return preferring(near, name -> name.namespace().equals(caller.namespace())).stream()
        .map(ServiceName::full)
        .toList();
  }

  private static List<ServiceName> preferring(List<ServiceName> all, Predicate<ServiceName> test) {
    List<ServiceName> passing = all.stream().filter(test).toList();
    return passing.isEmpty() ? all : passing;
  }

  /** A callee in trouble completes less than it is sent, and one that is learning cannot tell. */
  private boolean couldReceive(String service, double perSecond) {
    ServiceFit callee = Objects.requireNonNull(services.get(service)).fit();
    if (callee.trees().isEmpty() || callee.health().troubled() || !callee.ratesKnown()) {
      return true;
    }
    ServiceFit.Tree main = callee.trees().get(0);
    double received = Math.max(main.demand().perSecond(), main.demand().sustainedPerSecond());
    return main.seconds() < ServiceFit.LEAST_SECONDS
        || !(perSecond > RATE_SLACK_FACTOR * received + RATE_SLACK_PER_SECOND);
  }
}
