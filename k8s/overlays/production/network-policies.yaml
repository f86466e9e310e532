# PostgreSQL, Kafka and a trace collector. Add a `to` with their address ranges.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: managed-servers
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: doorstep }
  policyTypes: [Egress]
  egress:
    - ports: [{ port: 5432 }, { port: 9096 }, { port: 4318 }]
---
# The chain's node, webhooks, providers and mail.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: internet
spec:
  podSelector:
    matchExpressions:
      - {
          key: app.kubernetes.io/component,
          operator: In,
          values: [gateway, anchoring, fulfillment],
        }
  policyTypes: [Egress]
  egress:
    - to:
        - ipBlock:
            cidr: 0.0.0.0/0
            except: [10.0.0.0/8, 100.64.0.0/10, 169.254.0.0/16, 172.16.0.0/12, 192.168.0.0/16]
      ports: [{ port: 443 }, { port: 465 }, { port: 587 }]
