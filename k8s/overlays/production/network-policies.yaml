# Each rule names the usual ports of a setting's server. Add yours if it has another, and narrow
# `to` to your servers' address ranges.
#
# DATABASE_URL, EVENT_LOG_URL, KAFKA_BROKERS and OTEL_EXPORTER_OTLP_ENDPOINT.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: managed-servers
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: doorstep }
  policyTypes: [Egress]
  egress:
    - ports: [{ port: 5432 }]
    # From 9094 on they are Amazon MSK's.
    - ports:
        - { port: 9092 }
        - { port: 9093 }
        - { port: 9094 }
        - { port: 9096 }
        - { port: 9194 }
        - { port: 9196 }
    - ports: [{ port: 4318 }]
---
# Webhooks and providers, whose URLs can name any port. Private addresses stay closed to them, even
# with WEBHOOKS_ALLOW_PRIVATE.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: internet
spec:
  podSelector:
    matchExpressions:
      - { key: app.kubernetes.io/component, operator: In, values: [gateway, fulfillment] }
  policyTypes: [Egress]
  egress:
    - to:
        - ipBlock:
            cidr: 0.0.0.0/0
            except: [10.0.0.0/8, 100.64.0.0/10, 169.254.0.0/16, 172.16.0.0/12, 192.168.0.0/16]
        - ipBlock: { cidr: '2000::/3' }
      ports: [{ protocol: TCP }]
---
# A hosted OTEL_EXPORTER_OTLP_ENDPOINT, CHAIN_RPC_URL, OSRM_TABLE_URL or GEOCODER_URL.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: hosted-services
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: doorstep }
  policyTypes: [Egress]
  egress:
    - to:
        - ipBlock:
            cidr: 0.0.0.0/0
            except: [10.0.0.0/8, 100.64.0.0/10, 169.254.0.0/16, 172.16.0.0/12, 192.168.0.0/16]
        - ipBlock: { cidr: '2000::/3' }
      ports: [{ port: 443 }]
---
# SMTP_URL
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: mail
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/component: gateway }
  policyTypes: [Egress]
  egress:
    - ports: [{ port: 25 }, { port: 465 }, { port: 587 }, { port: 2525 }]
---
# Your own CHAIN_RPC_URL. Port 80 stays closed, since a cloud's metadata service listens there.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: chain-node
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/component: anchoring }
  policyTypes: [Egress]
  egress:
    - ports: [{ port: 443 }, { port: 8545 }]
---
# Your own OSRM_TABLE_URL and GEOCODER_URL: OSRM, Photon and Nominatim
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: osrm
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/component: delivery }
  policyTypes: [Egress]
  egress:
    - ports: [{ port: 443 }, { port: 5000 }, { port: 2322 }, { port: 8080 }]
