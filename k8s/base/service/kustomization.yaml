# What every service is. Each folder beside this one gives it a name.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - deployment.yaml
  - availability.yaml

labels:
  - pairs:
      app.kubernetes.io/name: doorstep
    includeSelectors: true
