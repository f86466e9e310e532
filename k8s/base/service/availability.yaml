apiVersion: v1
kind: Service
metadata:
  name: doorstep
spec:
  ports:
    - { name: http, port: 3000, targetPort: http }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: doorstep
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: doorstep }
  minReplicas: 2
  # Replicas beyond a topic's partitions would take requests, but no events.
  maxReplicas: 5
  metrics:
    - type: Resource
      resource:
        name: cpu
        # A replica can use about one core, which is four times its request.
        target: { type: Utilization, averageUtilization: 200 }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: doorstep
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: { app.kubernetes.io/name: doorstep }
