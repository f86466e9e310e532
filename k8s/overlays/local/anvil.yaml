apiVersion: v1
kind: Service
metadata:
  name: anvil
spec:
  selector: { app.kubernetes.io/name: anvil }
  ports: [{ port: 8545 }]
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: anvil
spec:
  serviceName: anvil
  selector:
    matchLabels: { app.kubernetes.io/name: anvil }
  template:
    metadata:
      labels: { app.kubernetes.io/name: anvil, app.kubernetes.io/part-of: doorstep-servers }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        fsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: anvil
          image: doorstep-chain
          command: [anvil, --host, 0.0.0.0, --quiet, --prune-history, '64']
          args: [--state, /data/chain.json, --state-interval, '60']
          readinessProbe:
            tcpSocket: { port: 8545 }
          resources:
            requests: { cpu: 100m, memory: 256Mi }
            limits: { memory: 1Gi }
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: data, mountPath: /data }
  volumeClaimTemplates:
    - metadata: { name: data }
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 2Gi }
