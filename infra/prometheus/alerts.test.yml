# Run with: promtool test rules alerts.test.yml. Time starts at midnight UTC on a Thursday.
rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - name: a service with no process left, but not one with a replica
    interval: 1m
    input_series:
      - series: 'vixd_ready{service="calibrator"}'
        values: 1x10
      - series: 'vixd_ready{service="risk"}'
        values: 1x10
      - series: 'vixd_ready{service="archiver"}'
        values: 1x10
      - series: 'vixd_ready{service="gateway"}'
        values: 1x10
      - series: 'vixd_ready{service="ingest",instance="a"}'
        values: 1x10
      - series: 'vixd_ready{service="ingest",instance="b"}'
        values: 1 stale
      - series: 'vixd_ready{service="worker"}'
        values: 1x4 stale
    alert_rule_test:
      - { eval_time: 3m, alertname: VixdServiceDown }
      - eval_time: 8m
        alertname: VixdServiceDown
        exp_alerts:
          - exp_labels: { severity: critical, service: worker }
            exp_annotations: { summary: 'No worker process answers.' }

  - name: a process that stays unready
    interval: 1m
    input_series:
      - series: 'vixd_ready{service="ingest"}'
        values: 1 0 1 0x5
    alert_rule_test:
      - { eval_time: 1m, alertname: VixdNotReady }
      - eval_time: 6m
        alertname: VixdNotReady
        exp_alerts:
          - exp_labels: { severity: critical, service: ingest }
            exp_annotations: { summary: 'ingest runs but cannot work. Its /readyz says why.' }

  - name: no leader
    interval: 1m
    input_series:
      - series: 'vixd_calibrator_leading'
        values: 1x3 0x5
    alert_rule_test:
      - { eval_time: 2m, alertname: VixdNoLeader }
      - eval_time: 7m
        alertname: VixdNoLeader
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: { summary: 'No calibrator holds the lease, so nothing is published.' }

  - name: silence in market hours, but not at night or on Saturday
    interval: 1m
    input_series:
      - series: 'vixd_feed_silence_seconds'
        values: 0+60x4000
    alert_rule_test:
      - { eval_time: 3h, alertname: VixdFeedSilent }
      - { eval_time: 21h, alertname: VixdFeedSilent }
      - { eval_time: 63h, alertname: VixdFeedSilent }
      - eval_time: 15h
        alertname: VixdFeedSilent
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: { summary: 'No quote has arrived for over a minute in market hours.' }

  - name: a stale record on a live feed, but not on a silent one
    interval: 1m
    input_series:
      - series: 'vixd_record_status{record="slv",status="stale"}'
        values: 1x1000
      - series: 'vixd_feed_silence_seconds'
        values: 1x920 300x80
    alert_rule_test:
      - { eval_time: 3h, alertname: VixdRecordStale }
      - { eval_time: 16h, alertname: VixdRecordStale }
      - eval_time: 15h
        alertname: VixdRecordStale
        exp_alerts:
          - exp_labels: { severity: warning, record: slv }
            exp_annotations: { summary: 'slv is stale although quotes are arriving.' }

  - name: lasting lag, but not a burst
    interval: 1m
    input_series:
      - series: 'vixd_ingest_lag_events'
        values: 0 50000 0 50000x5
    alert_rule_test:
      - { eval_time: 1m, alertname: VixdIngestLagging }
      - eval_time: 6m
        alertname: VixdIngestLagging
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: 'Ingest is more than 10,000 events behind Kafka.' }

  - name: many rejects, but not a few
    interval: 1m
    input_series:
      - series: 'vixd_ingest_accepted_total'
        values: 0+1000x30
      - series: 'vixd_ingest_rejected_total{reason="crossed"}'
        values: 0+10x15 250+100x14
    alert_rule_test:
      - { eval_time: 14m, alertname: VixdRejectingEvents }
      - eval_time: 28m
        alertname: VixdRejectingEvents
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              { summary: 'Ingest refuses more than one event for every twenty it accepts.' }

  - name: repeated job failures, but not one
    interval: 1m
    input_series:
      - series: 'vixd_jobs_finished_total{outcome="failed"}'
        values: 0 1x10 2+1x10
    alert_rule_test:
      - { eval_time: 9m, alertname: VixdJobsFailing }
      - eval_time: 20m
        alertname: VixdJobsFailing
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: 'Calibration jobs keep failing.' }

  - name: the first damaged batch and a later one, but not an old one
    interval: 1m
    input_series:
      - series: 'vixd_ingest_rejected_total{reason="damaged"}'
        values: _x5 40x30 55x10
    alert_rule_test:
      - { eval_time: 25m, alertname: VixdEventsDamaged }
      - eval_time: 7m
        alertname: VixdEventsDamaged
        exp_alerts: &damaged
          - exp_labels: { severity: critical }
            exp_annotations: { summary: 'Events were lost in a damaged Kafka batch.' }
      - { eval_time: 40m, alertname: VixdEventsDamaged, exp_alerts: *damaged }

  - name: events that expired unread
    interval: 1m
    input_series:
      - series: 'vixd_ingest_skipped_total'
        values: 0x5 40x5
    alert_rule_test:
      - { eval_time: 4m, alertname: VixdEventsLost }
      - eval_time: 8m
        alertname: VixdEventsLost
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: { summary: 'Events expired from Kafka before ingest read them.' }

  - name: a feed that runs behind, but not one that has caught up
    interval: 1m
    input_series:
      - series: 'vixd_feed_lag_seconds'
        values: 1x2 1200x5 1x5
      - series: 'vixd_feed_silence_seconds'
        values: 0x15
    alert_rule_test:
      - { eval_time: 2m, alertname: VixdFeedBehind }
      - { eval_time: 12m, alertname: VixdFeedBehind }
      - eval_time: 7m
        alertname: VixdFeedBehind
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              { summary: 'Quotes arrive more than two minutes after their own time.' }

  - name: a source that was refused, but not one that is reconnecting
    interval: 1m
    input_series:
      - series: 'vixd_source_state{source="dxlink",state="refused"}'
        values: 0 0 1 1
      - series: 'vixd_source_state{source="ibkr",state="retrying"}'
        values: 1x3
    alert_rule_test:
      - { eval_time: 1m, alertname: VixdSourceRefused }
      - eval_time: 3m
        alertname: VixdSourceRefused
        exp_alerts:
          - exp_labels: { severity: critical, source: dxlink }
            exp_annotations: { summary: 'dxlink was refused, and will not try again.' }

  - name: an archive whose writes keep failing, and then loses events
    interval: 1m
    input_series:
      - series: vixd_archive_write_failures_total
        values: 0x3 12+12x8
      - series: vixd_archive_lost_total
        values: 0x8 500x3
    alert_rule_test:
      - { eval_time: 3m, alertname: VixdArchiveFailing }
      - { eval_time: 7m, alertname: VixdArchiveIncomplete }
      - eval_time: 7m
        alertname: VixdArchiveFailing
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: { summary: 'The archive cannot be written. Its disk may be full.' }
      - eval_time: 10m
        alertname: VixdArchiveIncomplete
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: { summary: 'Events or records were lost to the archive.' }

  - name: a webhook whose alerts keep waiting
    interval: 1m
    input_series:
      - series: vixd_risk_webhook_waiting
        values: 0 1 0 0 2x9
    alert_rule_test:
      - { eval_time: 5m, alertname: VixdWebhookFailing }
      - eval_time: 12m
        alertname: VixdWebhookFailing
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: { summary: 'Breaches of limits are not reaching VIXD_ALERT_WEBHOOK.' }
