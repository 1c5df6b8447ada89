apiVersion: apps/v1
kind: Deployment
metadata:
  name: poolsight
  labels: {app.kubernetes.io/name: poolsight}
spec:
  replicas: 2
  selector:
    matchLabels: {app.kubernetes.io/name: poolsight}
  template:
    metadata:
      labels: {app.kubernetes.io/name: poolsight}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: poolsight}
      containers:
        - name: agent
          image: poolsight
          args:
            - run
            - --bootstrap-servers=$(BOOTSTRAP_SERVERS)
            - --topics=$(TOPICS)
            - --bind=0.0.0.0
            - --config=/etc/poolsight/poolsight.yaml
          envFrom:
            - configMapRef: {name: poolsight-kafka}
          env:
            # kubectl create secret generic poolsight --from-literal=token="$(openssl rand -hex 32)"
            - name: POOLSIGHT_HTTP_TOKEN
              valueFrom:
                secretKeyRef: {name: poolsight, key: token}
          ports:
            - {name: http, containerPort: 9470}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 5
            failureThreshold: 36
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 5
            timeoutSeconds: 5
          resources:
            requests: {cpu: 500m, memory: 1Gi}
            limits: {cpu: "2", memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: config, mountPath: /etc/poolsight, readOnly: true}
            # The compression libraries unpack their native code here. State lives in Kafka.
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: config
          configMap: {name: poolsight-config}
        - name: tmp
          emptyDir: {sizeLimit: 128Mi}
---
apiVersion: v1
kind: Service
metadata:
  name: poolsight
  labels: {app.kubernetes.io/name: poolsight}
spec:
  selector: {app.kubernetes.io/name: poolsight}
  # When Kafka is down no agent is ready, and the page is where people learn that.
  publishNotReadyAddresses: true
  ports:
    - {name: http, port: 9470, targetPort: http}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: poolsight
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: {app.kubernetes.io/name: poolsight}
