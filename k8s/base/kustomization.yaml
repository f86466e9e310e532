apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - gateway
  - delivery
  - proximity
  - anchoring
  - loyalty
  - menu-management
  - fulfillment
  - namespace.yaml
  - ingress.yaml
  - network-policies.yaml

configMapGenerator:
  - name: doorstep
    literals:
      - MIGRATE_AT_START=false
      - METRICS_PORT=9464
      - TRUSTED_PROXY_HOPS=1
      - DELIVERY_URL=http://doorstep-delivery:3000
      - PROXIMITY_URL=http://doorstep-proximity:3000
      - ANCHORING_URL=http://doorstep-anchoring:3000
      - LOYALTY_URL=http://doorstep-loyalty:3000
      - MENU_MANAGEMENT_URL=http://doorstep-menu-management:3000
      - FULFILLMENT_URL=http://doorstep-fulfillment:3000
