apiVersion: apps/v1
kind: Deployment
metadata:
  name: phrasebreak
  labels: &labels
    app.kubernetes.io/name: phrasebreak
spec:
  # The autoscaler owns the number of replicas.
  selector:
    matchLabels: *labels
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 25% }
  template:
    metadata:
      labels: *labels
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8000"
    spec:
      automountServiceAccountToken: false
      # Otherwise the Service below sets PHRASEBREAK_PORT to a URL, and the service refuses to start.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 40
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: *labels
      containers:
        - name: phrasebreak
          image: phrasebreak:0.1.0
          ports:
            - { name: http, containerPort: 8000 }
          env:
            - name: PHRASEBREAK_API_KEY
              valueFrom:
                secretKeyRef: { name: phrasebreak, key: api-key, optional: true }
          resources:
            requests: { cpu: "1", memory: 512Mi }
            limits: { memory: 1Gi }
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          startupProbe:
            httpGet: { path: /ready, port: http }
            periodSeconds: 1
            failureThreshold: 60
          readinessProbe:
            httpGet: { path: /ready, port: http }
            periodSeconds: 5
            timeoutSeconds: 3
          livenessProbe:
            httpGet: { path: /health, port: http }
            periodSeconds: 10
            timeoutSeconds: 3
          lifecycle:
            # Keep serving until every proxy has learned that the pod is going.
            preStop:
              exec: { command: [sleep, "5"] }
