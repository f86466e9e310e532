apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources: [../service]
nameSuffix: -loyalty
labels:
  - pairs: { app.kubernetes.io/component: loyalty }
    includeSelectors: true

patches:
  - target: { kind: Deployment }
    patch: |
      - { op: replace, path: /spec/template/spec/initContainers/0/envFrom/1/secretRef/name, value: doorstep-loyalty }
      - { op: replace, path: /spec/template/spec/containers/0/envFrom/1/secretRef/name, value: doorstep-loyalty }
