#!/bin/sh
# Starts Alertmanager, which reads no variables itself, with the destinations that .env names.
# The arguments are its command and flags.
set -eu
[ -z "${ALERTMANAGER_CONFIG:-}" ] || exec "$@" --config.file="$ALERTMANAGER_CONFIG"

quoted() { printf "'%s'" "$(printf %s "$1" | sed "s/'/''/g")"; }

config=$(mktemp)
cat "$(dirname "$0")/alertmanager.yml" >"$config"
[ -z "${ALERTMANAGER_WEBHOOK:-}" ] || cat >>"$config" <<END
    webhook_configs:
      - url: $(quoted "$ALERTMANAGER_WEBHOOK")
END
[ -z "${ALERTMANAGER_SLACK:-}" ] || cat >>"$config" <<END
    slack_configs:
      - api_url: $(quoted "$ALERTMANAGER_SLACK")
        send_resolved: true
        text: '{{ range .Alerts }}{{ .Annotations.summary }} {{ end }}'
END
[ -n "${ALERTMANAGER_WEBHOOK:-}${ALERTMANAGER_SLACK:-}" ] ||
  echo 'Alerts reach nobody. Set ALERTMANAGER_WEBHOOK, ALERTMANAGER_SLACK or ALERTMANAGER_CONFIG in .env.' >&2
exec "$@" --config.file="$config"
