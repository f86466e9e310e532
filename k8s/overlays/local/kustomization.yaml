# For kind or minikube. It brings its own Kafka, PostgreSQL and chain.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

namespace: doorstep

resources:
  - ../../base
  - postgres.yaml
  - kafka.yaml
  - anvil.yaml
  - network-policies.yaml

images:
  - { name: doorstep, newTag: local }
  - { name: doorstep-chain, newTag: local }

configMapGenerator:
  - name: doorstep
    behavior: merge
    literals:
      - DOORSTEP_MODE=local
      # Where `kubectl port-forward` puts the gateway. Passkeys need a name, not 127.0.0.1.
      - PUBLIC_URL=http://localhost:3000
      - KAFKA_BROKERS=kafka:9092
      - KAFKA_REPLICATION_FACTOR=1
      - ANCHOR_INTERVAL_MS=500
      - CHAIN_RPC_URL=http://anvil:8545
      - CHAIN_ID=31337
      - CHAIN_CONFIRMATIONS=1

patches:
  - target: { kind: HorizontalPodAutoscaler }
    patch: |
      - { op: replace, path: /spec/minReplicas, value: 1 }
  # Anchoring deploys its contract before it starts, unless the chain has it.
  - target: { kind: Deployment, name: doorstep-anchoring }
    patch: |
      - op: copy
        from: /spec/template/spec/initContainers/0
        path: /spec/template/spec/initContainers/1
      - { op: replace, path: /spec/template/spec/initContainers/1/name, value: contract }
      - op: replace
        path: /spec/template/spec/initContainers/1/command
        value: [node, apps/cli/bin/doorstep.js, deploy-contract, --fund]
