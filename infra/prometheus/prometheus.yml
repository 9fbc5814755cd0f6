global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yml]

alerting:
  alertmanagers:
    - static_configs: [{ targets: ['alertmanager:9093'] }]

scrape_configs:
  # Docker's DNS lists every replica of a service, so --scale needs no change here.
  - job_name: vixd
    dns_sd_configs:
      - names: [feed, ingest, calibrator, worker, risk, archiver, gateway]
        type: A
        port: 9464
        refresh_interval: 15s
    relabel_configs:
      - source_labels: [__meta_dns_name]
        target_label: service
