apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: phrasebreak
spec:
  maxUnavailable: 25%
  selector:
    matchLabels:
      app.kubernetes.io/name: phrasebreak
