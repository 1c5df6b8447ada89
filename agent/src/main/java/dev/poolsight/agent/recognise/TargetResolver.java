package dev.poolsight.agent.recognise;

import static dev.poolsight.agent.recognise.LabelReader.CLUSTER;
import static dev.poolsight.agent.recognise.LabelReader.NAMESPACE;
import static dev.poolsight.agent.recognise.LabelReader.POD;
import static dev.poolsight.agent.recognise.LabelReader.POD_NAMESPACE;
import static dev.poolsight.agent.recognise.LabelReader.REPLICA;
import static dev.poolsight.agent.recognise.LabelReader.SERVICE;

import dev.poolsight.agent.recognise.LabelReader.Labels;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Names the service and the replica of a sample. Runs of samples share one {@link Target}. */
final class TargetResolver {
  static final String UNNAMED = "unnamed";

  private String scrapeFallback = UNNAMED;
  private String sampleFallback = UNNAMED;

  private @Nullable Target last;
  private String service = "";
  private String namespace = "";
  private String cluster = "";
  private String replica = "";

  void fallBackTo(String forWholeScrapes, String forSingleSamples) {
    if (!forWholeScrapes.equals(scrapeFallback) || !forSingleSamples.equals(sampleFallback)) {
      scrapeFallback = forWholeScrapes;
      sampleFallback = forSingleSamples;
      last = null;
    }
  }

  Target of(Labels labels, Labels resource, boolean wholeScrapes) {
    int scraper = labels.scraperHash + resource.scraperHash;
    if (last != null
        && last.scraper() == scraper
        && last.wholeScrapes() == wholeScrapes
        && replica.equals(labels.name(REPLICA, resource))
        && service.equals(labels.name(SERVICE, resource))
        && namespace.equals(labels.name(NAMESPACE, resource))
        && cluster.equals(labels.name(CLUSTER, resource))) {
      return last;
    }
    service = labels.name(SERVICE, resource);
    namespace = labels.name(NAMESPACE, resource);
    cluster = labels.name(CLUSTER, resource);
    replica = labels.name(REPLICA, resource);
    String fallback = wholeScrapes ? scrapeFallback : sampleFallback;
    last =
        new Target(
            within(cluster, within(namespace, service.isEmpty() ? fallback : service)),
            replica.isEmpty() ? fallback : Target.withoutCredentials(replica),
            !service.isEmpty(),
            !replica.isEmpty(),
            scraper,
            wholeScrapes);
    return last;
  }

  /** What one proxy or collector says of a service is kept apart from the service's replicas. */
  static Target seenBy(Target mesh, String cluster, String caller) {
    return new Target(within(cluster, caller), "seen by " + mesh.replica(), true, true, 0, false);
  }

  static Pods.Place place(Labels labels, Labels resource, String otherwisePod, String container) {
    String pod = labels.name(POD, resource);
    return new Pods.Place(
        labels.name(CLUSTER, resource),
        labels.name(POD_NAMESPACE, resource),
        pod.isEmpty() ? otherwisePod : pod,
        container);
  }

  /**
   * The container that a sample is about. Its own labels say so if they name a pod, and the
   * resource then says only who reported it. Prometheus keeps such labels as {@code exported_}.
   */
  static Pods.Place subject(
      Map<String, String> own, Labels labels, Labels resource, String container) {
    String pod = own.getOrDefault("exported_pod", labels.names[POD]);
    return pod.isEmpty()
        ? place(labels, resource, "", container)
        : new Pods.Place(
            labels.name(CLUSTER, resource),
            own.getOrDefault("exported_namespace", labels.names[POD_NAMESPACE]),
            pod,
            container);
  }

  /** OpenTelemetry already writes {@code job} as namespace/name. */
  static String within(String scope, String name) {
    return scope.isEmpty() || name.startsWith(scope + "/") ? name : scope + "/" + name;
  }
}
