apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: doorstep
  # For ingress-nginx, and for F5's NGINX controller. Give another controller the same limits.
  annotations:
    # The gateway's largest body. nginx's own limit is 1m.
    nginx.ingress.kubernetes.io/proxy-body-size: 10m
    nginx.org/client-max-body-size: 10m
    # Longer than the gateway waits for a service, so that callers get the gateway's own error.
    nginx.ingress.kubernetes.io/proxy-read-timeout: '75'
    nginx.org/proxy-read-timeout: 75s
    # A URL can hold a customer's link. The gateway logs each request without it.
    nginx.ingress.kubernetes.io/enable-access-log: 'false'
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
