package dev.poolsight.agent.config;

import java.util.List;

/** The labels that tell services and replicas apart. Dots in a label count as underscores. */
public record IdentityConfig(
    @Setting(
            value = "The first of these that a sample has names its service.",
            byDefault =
                "[application, service_name, app_kubernetes_io_name, app, service, exported_job,"
                    + " job, k8s_deployment_name]")
        List<String> serviceLabels,
    @Setting(
            value = "The first of these that a sample has goes before the service's name.",
            byDefault = "[service_namespace, k8s_namespace_name, namespace, kubernetes_namespace]")
        List<String> namespaceLabels,
    @Setting(
            value = "The first of these that a sample has goes before the namespace.",
            byDefault = "[k8s_cluster_name, cluster]")
        List<String> clusterLabels,
    @Setting(
            value = "The first of these that a sample has names its replica.",
            byDefault =
                "[exported_instance, service_instance_id, instance, k8s_pod_name, pod,"
                    + " kubernetes_pod_name, pod_name, service_address, address, url, endpoint,"
                    + " container_id, host_name, host, hostname, replica]")
        List<String> replicaLabels,
    @Setting(
            value = "Labels that name the scraper. Series that differ only in these count once.",
            byDefault = "[prometheus, prometheus_replica, __replica__, replica, receive_replica]")
        List<String> scraperLabels) {}
