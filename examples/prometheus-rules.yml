# Alert rules for Pilcrow's workers. Name this file under rule_files in prometheus.yml.
# Every worker reports the gauges of its whole installation, so they are combined with max, never with sum.
groups:
  - name: pilcrow
    rules:
      - alert: PilcrowSubmissionsBlocked
        expr: max by (namespace, taskQueue) (pilcrow_blocked_submissions) > 0
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: 'Blocked submissions on {{ $labels.taskQueue }}: {{ $value }}'
          description: '"pilcrow overview" shows the causes and their remedies.'

      # 27 days, which suits the default submissions.holdFor of 30.
      - alert: PilcrowHoldExpiring
        expr: max by (namespace, taskQueue) (pilcrow_oldest_age_seconds{status="blocked"}) > 27 * 86400
        labels: { severity: critical }
        annotations:
          summary: 'A submission on {{ $labels.taskQueue }} has been blocked for {{ $value | humanizeDuration }}'
          description: It fails when submissions.holdFor is over. Retry it before then.

      - alert: PilcrowSubmissionsWaiting
        expr: max by (namespace, taskQueue) (pilcrow_oldest_age_seconds{status="waiting"}) > 60
        labels: { severity: warning }
        annotations:
          summary: 'Submissions on {{ $labels.taskQueue }} have been waiting out an outage for {{ $value | humanizeDuration }}'
          description: '"pilcrow overview" shows the cause. They block when submissions.retryFor is over.'

      - alert: PilcrowSubmissionsIncomplete
        expr: max by (namespace, taskQueue) (pilcrow_incomplete_submissions) > 0
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: 'Incomplete submissions on {{ $labels.taskQueue }}: {{ $value }}'
          description: '"pilcrow list --incomplete" shows them, and "pilcrow retry ID" completes one.'

      - alert: PilcrowEloFailing
        expr: sum by (namespace, taskQueue, code) (rate(pilcrow_elo_failures_total[5m])) > 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: 'Steps on {{ $labels.taskQueue }} keep failing with {{ $labels.code }}'
          description: Retries may be hiding this. The worker's log has ELO's messages.

      - alert: PilcrowWebhookFailing
        expr: sum by (namespace, taskQueue) (rate(pilcrow_alert_messages_total{outcome="failed"}[10m])) > 0
        for: 15m
        labels: { severity: critical }
        annotations:
          summary: 'The webhook of {{ $labels.taskQueue }} takes no alerts'
          description: The worker's log and the alerts workflow in the Temporal UI have the reason.

      - alert: PilcrowOverviewUnknown
        expr: max by (namespace, taskQueue) (pilcrow_overview_up) == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: 'No worker of {{ $labels.taskQueue }} can ask Temporal'
          description: The alerts about submissions cannot fire until one can.

      - alert: PilcrowWorkersMissing
        expr: >-
          max by (namespace, taskQueue) (max_over_time(pilcrow_overview_up[1d]))
          unless max by (namespace, taskQueue) (pilcrow_overview_up)
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: 'No worker of {{ $labels.taskQueue }} reports'
          description: Without a worker nothing is filed, and the webhook is told nothing.
