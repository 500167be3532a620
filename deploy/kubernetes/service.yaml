apiVersion: v1
kind: Service
metadata:
  name: phrasebreak
spec:
  selector:
    app.kubernetes.io/name: phrasebreak
  ports:
    - { name: http, port: 80, targetPort: http }
