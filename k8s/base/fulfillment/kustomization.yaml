apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources: [../service]
nameSuffix: -fulfillment
labels:
  - pairs: { app.kubernetes.io/component: fulfillment }
    includeSelectors: true

patches:
  - target: { kind: Deployment }
    patch: |
      - { op: replace, path: /spec/template/spec/initContainers/0/envFrom/1/secretRef/name, value: doorstep-fulfillment }
      - { op: replace, path: /spec/template/spec/containers/0/envFrom/1/secretRef/name, value: doorstep-fulfillment }
