# For "promtool test rules". A check without exp_alerts expects none.
rule_files: [../../examples/prometheus-rules.yml]
tests:
  - name: two workers count once, and one that cannot ask Temporal hides nothing
    interval: 1m
    input_series:
      - { series: 'pilcrow_blocked_submissions{namespace="n", taskQueue="q", instance="a"}', values: 0 3 3 3 0 }
      - { series: 'pilcrow_blocked_submissions{namespace="n", taskQueue="q", instance="b"}', values: 0 3 3 3 0 }
      - { series: 'pilcrow_blocked_submissions{namespace="n", taskQueue="q", instance="0"}', values: NaN NaN NaN NaN NaN }
      - { series: 'pilcrow_incomplete_submissions{namespace="n", taskQueue="q"}', values: 0 2 2 2 0 }
    alert_rule_test:
      - { alertname: PilcrowSubmissionsBlocked, eval_time: 1m }
      - alertname: PilcrowSubmissionsBlocked
        eval_time: 2m
        exp_alerts:
          - exp_labels: &warning { namespace: n, taskQueue: q, severity: warning }
            exp_annotations:
              summary: 'Blocked submissions on q: 3'
              description: '"pilcrow overview" shows the causes and their remedies.'
      - { alertname: PilcrowSubmissionsBlocked, eval_time: 4m }
      - alertname: PilcrowSubmissionsIncomplete
        eval_time: 2m
        exp_alerts:
          - exp_labels: *warning
            exp_annotations:
              summary: 'Incomplete submissions on q: 2'
              description: '"pilcrow list --incomplete" shows them, and "pilcrow retry ID" completes one.'
      - { alertname: PilcrowSubmissionsIncomplete, eval_time: 4m }

  - name: each age counts for its own status
    interval: 1m
    input_series:
      - { series: 'pilcrow_oldest_age_seconds{namespace="n", taskQueue="q", status="waiting"}', values: 30 90 0 }
      - { series: 'pilcrow_oldest_age_seconds{namespace="n", taskQueue="q", status="blocked"}', values: 2332800 2332860 0 }
      - { series: 'pilcrow_oldest_age_seconds{namespace="n", taskQueue="q", status="incomplete"}', values: 3000000+60x2 }
    alert_rule_test:
      - { alertname: PilcrowSubmissionsWaiting, eval_time: 0m }
      - alertname: PilcrowSubmissionsWaiting
        eval_time: 1m
        exp_alerts:
          - exp_labels: *warning
            exp_annotations:
              summary: Submissions on q have been waiting out an outage for 1m 30s
              description: '"pilcrow overview" shows the cause. They block when submissions.retryFor is over.'
      - { alertname: PilcrowHoldExpiring, eval_time: 0m }
      - alertname: PilcrowHoldExpiring
        eval_time: 1m
        exp_alerts:
          - exp_labels: &critical { namespace: n, taskQueue: q, severity: critical }
            exp_annotations:
              summary: A submission on q has been blocked for 27d 0h 1m 0s
              description: It fails when submissions.holdFor is over. Retry it before then.

  - name: failures count when they go on, and not when they pass
    interval: 1m
    input_series:
      - { series: 'pilcrow_elo_failures_total{namespace="n", taskQueue="q", code="elo-busy"}', values: 1+1x20 }
      - { series: 'pilcrow_elo_failures_total{namespace="n", taskQueue="q", code="elo-locked"}', values: 1 9+0x19 }
      - { series: 'pilcrow_alert_messages_total{namespace="n", taskQueue="q", outcome="failed"}', values: 1+1x20 }
      - { series: 'pilcrow_alert_messages_total{namespace="n", taskQueue="r", outcome="failed"}', values: 1 3+0x19 }
      - { series: 'pilcrow_alert_messages_total{namespace="n", taskQueue="r", outcome="delivered"}', values: 1+1x20 }
    alert_rule_test:
      - alertname: PilcrowEloFailing
        eval_time: 16m
        exp_alerts:
          - exp_labels: { namespace: n, taskQueue: q, severity: warning, code: elo-busy }
            exp_annotations:
              summary: Steps on q keep failing with elo-busy
              description: Retries may be hiding this. The worker's log has ELO's messages.
      - alertname: PilcrowWebhookFailing
        eval_time: 16m
        exp_alerts:
          - exp_labels: *critical
            exp_annotations:
              summary: The webhook of q takes no alerts
              description: The worker's log and the alerts workflow in the Temporal UI have the reason.

  - name: silence is an alert once it is every worker's
    interval: 1m
    input_series:
      - { series: 'pilcrow_overview_up{namespace="n", taskQueue="q", instance="a"}', values: 0+0x4 stale }
      - { series: 'pilcrow_overview_up{namespace="n", taskQueue="q", instance="b"}', values: 1+0x3 0+0x5 stale }
    alert_rule_test:
      - { alertname: PilcrowOverviewUnknown, eval_time: 3m }
      - alertname: PilcrowOverviewUnknown
        eval_time: 6m
        exp_alerts:
          - exp_labels: *critical
            exp_annotations:
              summary: No worker of q can ask Temporal
              description: The alerts about submissions cannot fire until one can.
      - { alertname: PilcrowWorkersMissing, eval_time: 9m }
      - alertname: PilcrowWorkersMissing
        eval_time: 12m
        exp_alerts:
          - exp_labels: *critical
            exp_annotations:
              summary: No worker of q reports
              description: Without a worker nothing is filed, and the webhook is told nothing.
