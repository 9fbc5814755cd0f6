apiVersion: 1
providers:
  - name: vixd
    type: file
    options:
      path: /etc/grafana/dashboards
