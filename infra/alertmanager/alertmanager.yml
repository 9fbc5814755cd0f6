# start.sh adds the destinations that .env names to the receiver, which must stay the last thing here.
route:
  receiver: desk
  group_by: [alertname]
  group_wait: 5s
  group_interval: 1m
  repeat_interval: 4h

receivers:
  - name: desk
