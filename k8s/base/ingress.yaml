apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: doorstep
spec:
  rules:
    - host: doorstep.localhost
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service:
                name: doorstep-gateway
                port: { name: http }
