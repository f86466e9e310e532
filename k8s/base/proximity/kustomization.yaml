apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources: [../service]
nameSuffix: -proximity
labels:
  - pairs: { app.kubernetes.io/component: proximity }
    includeSelectors: true

patches:
  - target: { kind: Deployment }
    patch: |
      - { op: replace, path: /spec/template/spec/initContainers/0/envFrom/1/secretRef/name, value: doorstep-proximity }
      - { op: replace, path: /spec/template/spec/containers/0/envFrom/1/secretRef/name, value: doorstep-proximity }
