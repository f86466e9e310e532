# Prometheus rules. docs/runbooks.md has a section for each alert, under its name.
groups:
  - name: doorstep
    rules:
      - alert: DoorstepServiceGone
        expr: |
          count by (service) (last_over_time(doorstep_health_check_failing[1h]))
            unless count by (service) (doorstep_health_check_failing)
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: 'No replica of {{ $labels.service }} is reporting'

      - alert: DoorstepCheckFailing
        expr: max by (service, check) (doorstep_health_check_failing) == 1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: 'The {{ $labels.check }} check of {{ $labels.service }} is failing'

      - alert: DoorstepErrorRate
        expr: |
          sum by (service) (rate(doorstep_http_request_duration_seconds_count{status=~"5.."}[5m]))
            / sum by (service) (rate(doorstep_http_request_duration_seconds_count[5m])) > 0.02
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.service }} fails {{ $value | humanizePercentage }} of its requests'

      - alert: DoorstepOutboxStuck
        expr: max by (service) (doorstep_outbox_age_seconds) > 60
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.service }} cannot publish its events'

      - alert: DoorstepConsumerBehind
        expr: max by (service, topic) (doorstep_consumer_lag_records) > 1000
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.service }} is behind on {{ $labels.topic }}'

      - alert: DoorstepDeadLetters
        expr: max by (service) (doorstep_dead_letters) > 0
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.service }} has parked messages'

      - alert: DoorstepMailRefused
        # A message that waits is tried about once an hour.
        expr: sum(increase(doorstep_mail_sender_refusals_total[90m])) > 0
        labels: { severity: warning }
        annotations:
          summary: The mail server refuses our emails, and they wait

      - alert: DoorstepAnchoringLate
        expr: max(doorstep_unanchored_age_seconds) > 900
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: Proofs have waited more than 15 minutes for their receipts

      - alert: DoorstepProofWithoutReceipt
        expr: max(doorstep_oldest_proof_without_receipt_seconds) > 1200
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: 'An acknowledged proof has had no receipt for {{ $value | humanizeDuration }}'

      - alert: DoorstepAnchoringFundsLow
        expr: |
          min(doorstep_anchoring_balance_ether) < 0.005
            or min(predict_linear(doorstep_anchoring_balance_ether[6h], 3 * 86400)) < 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: The anchoring account is nearly empty, or will be within three days

      - alert: DoorstepOrdersNeedADriver
        expr: max(doorstep_orders_needing_a_driver) > 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: '{{ $value }} waiting orders have nobody who can take them in time'
