# On managed Kafka and PostgreSQL, and a public chain. Replace every example.com.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

namespace: doorstep

resources:
  - ../../base
  - network-policies.yaml

images:
  - { name: doorstep, newName: images.example.com/doorstep, newTag: 0.2.0 }

configMapGenerator:
  - name: doorstep
    behavior: merge
    literals:
      - PUBLIC_URL=https://doorstep.example.com
      - KAFKA_BROKERS=kafka-1.example.com:9096,kafka-2.example.com:9096,kafka-3.example.com:9096
      - KAFKA_TLS=true
      - KAFKA_SASL_MECHANISM=scram-sha-512
      - KAFKA_REPLICATION_FACTOR=3
      - CHAIN_ID=8453
      - CHAIN_CONFIRMATIONS=12
      - CHAIN_MAX_FEE_GWEI=5

patches:
  - target: { kind: Ingress }
    patch: |
      - { op: replace, path: /spec/rules/0/host, value: doorstep.example.com }
      - op: add
        path: /spec/tls
        value: [{ hosts: [doorstep.example.com], secretName: doorstep-tls }]
  # KAFKA_SASL_USERNAME and KAFKA_SASL_PASSWORD
  - target: { kind: Deployment }
    patch: |
      - op: add
        path: /spec/template/spec/containers/0/envFrom/-
        value: { secretRef: { name: doorstep-kafka } }
  # CHAIN_RPC_URL, which often holds a key
  - target: { kind: Deployment, name: doorstep-anchoring }
    patch: |
      - op: add
        path: /spec/template/spec/containers/0/envFrom/-
        value: { secretRef: { name: doorstep-chain } }
  # SMTP_URL and SMTP_FROM, if customers are to get email
  - target: { kind: Deployment, name: doorstep-gateway }
    patch: |
      - op: add
        path: /spec/template/spec/containers/0/envFrom/-
        value: { secretRef: { name: doorstep-mail, optional: true } }
