apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: phrasebreak
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: phrasebreak }
  minReplicas: 2
  maxReplicas: 70
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 70 }
