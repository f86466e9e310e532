# promtool test rules ops/alerts.test.yml
rule_files: [alerts.yml]

tests:
  - interval: 1m
    name: a service that stops reporting
    input_series:
      - series: doorstep_health_check_failing{service="delivery",check="database"}
        values: 0x5 stale
    alert_rule_test:
      - { eval_time: 5m, alertname: DoorstepServiceGone, exp_alerts: [] }
      - eval_time: 10m
        alertname: DoorstepServiceGone
        exp_alerts:
          - exp_labels: { severity: critical, service: delivery }
            exp_annotations: { summary: No replica of delivery is reporting }

  - interval: 1m
    name: one request in ten fails
    input_series:
      - series: doorstep_http_request_duration_seconds_count{service="gateway",status="503"}
        values: 0+10x20
      - series: doorstep_http_request_duration_seconds_count{service="gateway",status="404"}
        values: 0+90x20
    alert_rule_test:
      - eval_time: 15m
        alertname: DoorstepErrorRate
        exp_alerts:
          - exp_labels: { severity: critical, service: gateway }
            exp_annotations: { summary: gateway fails 10% of its requests }

  - interval: 1m
    name: funds that are plenty now, but will not last
    input_series:
      - { series: doorstep_anchoring_balance_ether, values: 1x30 1-0.002x60 }
    alert_rule_test:
      - { eval_time: 30m, alertname: DoorstepAnchoringFundsLow, exp_alerts: [] }
      - eval_time: 90m
        alertname: DoorstepAnchoringFundsLow
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: The anchoring account is nearly empty, or will be within three days

  - interval: 1m
    name: a proof that stays without its receipt, while Anchoring reports nothing
    input_series:
      - series: doorstep_oldest_proof_without_receipt_seconds{service="proximity"}
        values: 0+60x30
    alert_rule_test:
      - { eval_time: 25m, alertname: DoorstepProofWithoutReceipt, exp_alerts: [] }
      - eval_time: 30m
        alertname: DoorstepProofWithoutReceipt
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: { summary: An acknowledged proof has had no receipt for 30m 0s }

  - interval: 1m
    name: an old proof that is found to be lost, and then gets its receipt
    input_series:
      - series: doorstep_oldest_proof_without_receipt_seconds{service="proximity"}
        values: 0 864000+60x3 0x5
    alert_rule_test:
      - { eval_time: 4m, alertname: DoorstepProofWithoutReceipt, exp_alerts: [] }
      - { eval_time: 7m, alertname: DoorstepProofWithoutReceipt, exp_alerts: [] }

  - interval: 1m
    name: a mail server that refuses the sender
    input_series:
      - { series: doorstep_mail_sender_refusals_total, values: 0x10 1x120 }
    alert_rule_test:
      - { eval_time: 10m, alertname: DoorstepMailRefused, exp_alerts: [] }
      - eval_time: 80m
        alertname: DoorstepMailRefused
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: 'The mail server refuses our emails, and they wait' }
      - { eval_time: 120m, alertname: DoorstepMailRefused, exp_alerts: [] }

  - interval: 1m
    name: orders that nobody takes
    input_series:
      - series: doorstep_orders_needing_a_driver{service="delivery"}
        values: 0x2 3x20
    alert_rule_test:
      - { eval_time: 8m, alertname: DoorstepOrdersNeedADriver, exp_alerts: [] }
      - eval_time: 15m
        alertname: DoorstepOrdersNeedADriver
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: 3 waiting orders have nobody who can take them in time }
