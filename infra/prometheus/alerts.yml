# docs/operations.md says what to do about each.
groups:
  - name: vixd
    rules:
      - alert: VixdServiceDown
        # A stopped container leaves Docker's DNS, so it is absent, not down.
        expr: |
          absent(vixd_ready{service="ingest"}) or absent(vixd_ready{service="calibrator"})
          or absent(vixd_ready{service="worker"}) or absent(vixd_ready{service="risk"})
          or absent(vixd_ready{service="gateway"}) or absent(vixd_ready{service="archiver"})
        for: 1m
        labels: { severity: critical }
        annotations: { summary: 'No {{ $labels.service }} process answers.' }

      - alert: VixdNotReady
        expr: vixd_ready == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          { summary: '{{ $labels.service }} runs but cannot work. Its /readyz says why.' }

      - alert: VixdNoLeader
        expr: absent(vixd_calibrator_leading == 1)
        for: 1m
        labels: { severity: critical }
        annotations: { summary: 'No calibrator holds the lease, so nothing is published.' }

      - alert: VixdFeedSilent
        # Weekdays from 14:30 to 20:00 UTC, when New York is open in both summer and winter.
        expr: |
          max(vixd_feed_silence_seconds) > 60
          and on () (day_of_week() >= 1 <= 5) and on () (60 * hour() + minute() >= 870 < 1200)
        for: 1m
        labels: { severity: critical }
        annotations: { summary: 'No quote has arrived for over a minute in market hours.' }

      - alert: VixdSourceRefused
        expr: max by (source) (vixd_source_state{state="refused"}) == 1
        labels: { severity: critical }
        annotations: { summary: '{{ $labels.source }} was refused, and will not try again.' }

      - alert: VixdFeedBehind
        # A feed that has stopped keeps its last lag, and has its own alert.
        expr: max(vixd_feed_lag_seconds) > 120 and on () (max(vixd_feed_silence_seconds) < 60)
        for: 2m
        labels: { severity: critical }
        annotations: { summary: 'Quotes arrive more than two minutes after their own time.' }

      - alert: VixdRecordStale
        # Options do not trade all night, so this keeps to the same hours.
        expr: |
          max by (record) (vixd_record_status{status="stale"}) == 1
          and on () (max(vixd_feed_silence_seconds) < 30)
          and on () (day_of_week() >= 1 <= 5) and on () (60 * hour() + minute() >= 870 < 1200)
        for: 5m
        labels: { severity: warning }
        annotations: { summary: '{{ $labels.record }} is stale although quotes are arriving.' }

      - alert: VixdIngestLagging
        expr: max(vixd_ingest_lag_events) > 10000
        for: 2m
        labels: { severity: warning }
        annotations: { summary: 'Ingest is more than 10,000 events behind Kafka.' }

      - alert: VixdEventsLost
        expr: sum(increase(vixd_ingest_skipped_total[10m])) > 0
        labels: { severity: critical }
        annotations: { summary: 'Events expired from Kafka before ingest read them.' }

      - alert: VixdEventsDamaged
        # The series may begin with its first loss, which `increase` would not count.
        expr: |
          sum(increase(vixd_ingest_rejected_total{reason="damaged"}[10m])) > 0
          or sum(vixd_ingest_rejected_total{reason="damaged"}
            unless vixd_ingest_rejected_total{reason="damaged"} offset 10m) > 0
        labels: { severity: critical }
        annotations: { summary: 'Events were lost in a damaged Kafka batch.' }

      - alert: VixdRejectingEvents
        expr: |
          sum(rate(vixd_ingest_rejected_total[5m]))
          > 0.05 * sum(rate(vixd_ingest_accepted_total[5m]))
        for: 5m
        labels: { severity: warning }
        annotations: { summary: 'Ingest refuses more than one event for every twenty it accepts.' }

      - alert: VixdJobsFailing
        expr: sum(increase(vixd_jobs_finished_total{outcome="failed"}[10m])) > 3
        labels: { severity: warning }
        annotations: { summary: 'Calibration jobs keep failing.' }

      - alert: VixdWebhookFailing
        expr: >
          sum(increase(vixd_risk_webhook_posts_total{result="given-up"}[10m])) > 0
          or max(min_over_time(vixd_risk_webhook_waiting[5m])) > 0
        for: 1m
        labels: { severity: critical }
        annotations: { summary: 'Breaches of limits are not reaching VIXD_ALERT_WEBHOOK.' }

      - alert: VixdArchiveFailing
        expr: sum(increase(vixd_archive_write_failures_total[2m])) > 0
        for: 1m
        labels: { severity: critical }
        annotations: { summary: 'The archive cannot be written. Its disk may be full.' }

      - alert: VixdArchiveIncomplete
        expr: sum(increase(vixd_archive_lost_total[10m])) > 0
        labels: { severity: critical }
        annotations: { summary: 'Events or records were lost to the archive.' }
