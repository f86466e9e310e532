apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources: [../service]
nameSuffix: -delivery
labels:
  - pairs: { app.kubernetes.io/component: delivery }
    includeSelectors: true

patches:
  - target: { kind: Deployment }
    patch: |
      - { op: replace, path: /spec/template/spec/initContainers/0/envFrom/1/secretRef/name, value: doorstep-delivery }
      - { op: replace, path: /spec/template/spec/containers/0/envFrom/1/secretRef/name, value: doorstep-delivery }
