# Kafka, Redis and each service in its own container, on the simulated market.
# See docs/deployment.md, and set your own secrets in .env before you load real positions.

x-container: &container
  restart: unless-stopped
  security_opt: ['no-new-privileges:true']
  cap_drop: [ALL]
  logging:
    driver: json-file
    options: { max-size: 10m, max-file: '3' }

x-environment: &environment
  VIXD_REDIS_URL: redis://redis:6379
  VIXD_REDIS_PASSWORD: ${VIXD_REDIS_PASSWORD:-change-me}
  VIXD_KAFKA_BROKERS: kafka:19092
  VIXD_CONFIG: ${VIXD_CONFIG:-}
  VIXD_LOG_LEVEL: ${VIXD_LOG_LEVEL:-info}
  VIXD_HEALTH_HOST: 0.0.0.0
  VIXD_HEALTH_PORT: '9464'

# The services wait for their servers by themselves, so the order of start-up does not matter.
# Those off the ticks' path have fewer cpu_shares than the default 1024, which tells only under load.
x-service: &service
  <<: *container
  build: { context: ., dockerfile: infra/Dockerfile }
  user: node
  mem_limit: 1g
  init: true
  read_only: true
  tmpfs: [/tmp]
  volumes: ['./desk:/desk:ro']
  environment: *environment
  stop_grace_period: 15s
  healthcheck:
    test: [CMD, node, dist/probe.js]
    interval: 10s
    timeout: 5s
    retries: 3
    start_period: 60s

services:
  kafka:
    <<: *container
    image: apache/kafka:4.1.2
    user: appuser
    mem_limit: 1536m
    ports: ['127.0.0.1:9092:9092']
    volumes: ['kafka:/var/lib/kafka/data']
    environment:
      KAFKA_NODE_ID: '1'
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_INTER_BROKER_LISTENER_NAME: SERVICES
      KAFKA_LISTENERS: SERVICES://:19092,HOST://:9092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: SERVICES://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: SERVICES:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: '1'
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: '1'
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: '1'
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: '0'
      # vixd creates its topics with the partitions and retention that it needs.
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: 'false'
      KAFKA_HEAP_OPTS: -Xms256m -Xmx512m
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-cluster.sh, cluster-id, --bootstrap-server, 'kafka:19092']
      interval: 30s
      timeout: 20s
      retries: 3
      start_period: 60s

  redis:
    <<: *container
    image: redis:7.4.6-alpine
    user: redis
    # Saving forks the server, which can double what maxmemory allows.
    mem_limit: 1280m
    # Jobs, quotes and positions all need noeviction.
    command:
      - redis-server
      - --requirepass
      - ${VIXD_REDIS_PASSWORD:-change-me}
      - --maxmemory
      - 512mb
      - --maxmemory-policy
      - noeviction
      - --save
      - '60 1'
    environment:
      REDISCLI_AUTH: ${VIXD_REDIS_PASSWORD:-change-me}
    ports: ['127.0.0.1:6379:6379']
    volumes: ['redis:/data']
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 10s
      timeout: 5s
      retries: 3

  # The sources in VIXD_FEED and VIXD_WATCH, or else the simulated market. With a producer of your
  # own, start with --scale feed=0. Only this container is given the vendors' secrets.
  feed:
    <<: *service
    command: [serve, feed]
    depends_on: [kafka, redis]
    extra_hosts: ['host.docker.internal:host-gateway']
    environment:
      <<: *environment
      VIXD_FEED: ${VIXD_FEED:-}
      VIXD_WATCH: ${VIXD_WATCH:-}
      VIXD_FEED_SYMBOLS: ${VIXD_FEED_SYMBOLS:-}
      VIXD_FEED_OPTIONS: ${VIXD_FEED_OPTIONS:-}
      VIXD_FEED_QUOTES: ${VIXD_FEED_QUOTES:-}
      VIXD_TASTYTRADE_CLIENT_SECRET: ${VIXD_TASTYTRADE_CLIENT_SECRET:-}
      VIXD_TASTYTRADE_REFRESH_TOKEN: ${VIXD_TASTYTRADE_REFRESH_TOKEN:-}
      VIXD_TASTYTRADE_URL: ${VIXD_TASTYTRADE_URL:-}
      VIXD_DXLINK_URL: ${VIXD_DXLINK_URL:-}
      VIXD_DXLINK_TOKEN: ${VIXD_DXLINK_TOKEN:-}
      VIXD_DXLINK_INSTRUMENTS: ${VIXD_DXLINK_INSTRUMENTS:-}
      VIXD_DXLINK_DELAY_SECONDS: ${VIXD_DXLINK_DELAY_SECONDS:-}
      VIXD_DXLINK_SYMBOLS: ${VIXD_DXLINK_SYMBOLS:-}
      VIXD_IBKR_GATEWAY: ${VIXD_IBKR_GATEWAY:-}
      VIXD_IBKR_LINES: ${VIXD_IBKR_LINES:-}
      VIXD_IBKR_REQUESTS_PER_SECOND: ${VIXD_IBKR_REQUESTS_PER_SECOND:-}
      VIXD_IBKR_STRIKES_IN_THE_MONEY: ${VIXD_IBKR_STRIKES_IN_THE_MONEY:-}
      VIXD_IBKR_SYMBOLS: ${VIXD_IBKR_SYMBOLS:-}
      VIXD_DATABENTO_API_KEY: ${VIXD_DATABENTO_API_KEY:-}
      VIXD_DATABENTO_GATEWAY: ${VIXD_DATABENTO_GATEWAY:-}
      VIXD_DATABENTO_SYMBOLS: ${VIXD_DATABENTO_SYMBOLS:-}
      VIXD_TOPIC_MAPPING: ${VIXD_TOPIC_MAPPING:-}
      VIXD_TOPIC_BROKERS: ${VIXD_TOPIC_BROKERS:-}
      VIXD_TOPIC_GROUP: ${VIXD_TOPIC_GROUP:-}
      VIXD_TOPIC_TLS: ${VIXD_TOPIC_TLS:-}
      VIXD_TOPIC_CA_FILE: ${VIXD_TOPIC_CA_FILE:-}
      VIXD_TOPIC_CERT_FILE: ${VIXD_TOPIC_CERT_FILE:-}
      VIXD_TOPIC_KEY_FILE: ${VIXD_TOPIC_KEY_FILE:-}
      VIXD_TOPIC_SASL: ${VIXD_TOPIC_SASL:-}
      VIXD_TOPIC_USERNAME: ${VIXD_TOPIC_USERNAME:-}
      VIXD_TOPIC_PASSWORD: ${VIXD_TOPIC_PASSWORD:-}
      VIXD_TOPIC_SYMBOLS: ${VIXD_TOPIC_SYMBOLS:-}
      VIXD_TREASURY_URL: ${VIXD_TREASURY_URL:-}
      VIXD_PROSHARES_URL: ${VIXD_PROSHARES_URL:-}
      VIXD_PROSHARES_SYMBOLS: ${VIXD_PROSHARES_SYMBOLS:-}

  ingest:
    <<: *service
    command: [serve, ingest]
    depends_on: [kafka, redis]

  calibrator:
    <<: *service
    command: [serve, calibrator]
    volumes: ['./desk:/desk:ro', '${VIXD_ARCHIVE:-archive}:/archive:ro']
    depends_on: [redis]
    environment:
      <<: *environment
      VIXD_HISTORY: ${VIXD_HISTORY:-}
      VIXD_SETTLEMENTS: ${VIXD_SETTLEMENTS:-}
      VIXD_ARCHIVE: /archive

  worker:
    <<: *service
    command: [serve, worker]
    cpu_shares: 128
    mem_limit: 2g
    depends_on: [redis]

  risk:
    <<: *service
    command: [serve, risk]
    volumes: ['./desk:/desk:ro', '${VIXD_ARCHIVE:-archive}:/archive:ro']
    cpu_shares: 384
    mem_limit: 2g
    extra_hosts: ['host.docker.internal:host-gateway']
    depends_on: [redis]
    environment:
      <<: *environment
      VIXD_POSITIONS: ${VIXD_POSITIONS:-}
      VIXD_ALERT_WEBHOOK: ${VIXD_ALERT_WEBHOOK:-}
      VIXD_ALERT_WEBHOOK_FORMAT: ${VIXD_ALERT_WEBHOOK_FORMAT:-}
      VIXD_IBKR_GATEWAY: ${VIXD_IBKR_GATEWAY:-}
      VIXD_HISTORY: ${VIXD_HISTORY:-}
      VIXD_SETTLEMENTS: ${VIXD_SETTLEMENTS:-}
      VIXD_ARCHIVE: /archive
      VIXD_SAMPLE_BOOK: ${VIXD_SAMPLE_BOOK:-true}

  # It writes to the volume `archive`, or to the host's folder that VIXD_ARCHIVE names.
  archiver:
    <<: *service
    command: [serve, archiver]
    volumes: ['./desk:/desk:ro', '${VIXD_ARCHIVE:-archive}:/archive']
    cpu_shares: 256
    depends_on: [kafka, redis]
    environment:
      <<: *environment
      VIXD_ARCHIVE: /archive
      VIXD_ARCHIVE_DAYS: ${VIXD_ARCHIVE_DAYS:-}
      VIXD_ARCHIVE_SIMULATED_DAYS: ${VIXD_ARCHIVE_SIMULATED_DAYS:-}
      VIXD_ARCHIVE_RECORD_SECONDS: ${VIXD_ARCHIVE_RECORD_SECONDS:-}
      VIXD_ARCHIVE_FLUSH_SECONDS: ${VIXD_ARCHIVE_FLUSH_SECONDS:-}
      VIXD_ARCHIVE_MIN_FREE_MB: ${VIXD_ARCHIVE_MIN_FREE_MB:-}

  gateway:
    <<: *service
    command: [serve, gateway]
    volumes: ['./desk:/desk:ro', '${VIXD_ARCHIVE:-archive}:/archive:ro']
    cpu_shares: 384
    depends_on: [redis]
    ports: ['127.0.0.1:8080:8080']
    environment:
      <<: *environment
      VIXD_HOST: 0.0.0.0
      VIXD_PORT: '8080'
      VIXD_ARCHIVE: /archive
      VIXD_TOKEN: ${VIXD_TOKEN:-change-me-before-real-use}
      VIXD_ALLOWED_HOSTS: ${VIXD_ALLOWED_HOSTS:-}

  prometheus:
    <<: *container
    profiles: [monitoring]
    image: prom/prometheus:v3.5.0
    user: nobody
    mem_limit: 512m
    depends_on: [alertmanager]
    ports: ['127.0.0.1:9090:9090']
    volumes: ['./infra/prometheus:/etc/prometheus:ro', 'prometheus:/prometheus']
    healthcheck:
      test: [CMD, wget, -q, --spider, 'http://127.0.0.1:9090/-/ready']
      interval: 30s

  alertmanager:
    <<: *container
    profiles: [monitoring]
    image: prom/alertmanager:v0.28.1
    user: nobody
    mem_limit: 128m
    entrypoint: [sh, /etc/alertmanager/start.sh]
    # With no peers, it needs no cluster port.
    command: [alertmanager, --storage.path=/alertmanager, --cluster.listen-address=]
    ports: ['127.0.0.1:9093:9093']
    environment:
      ALERTMANAGER_WEBHOOK: ${ALERTMANAGER_WEBHOOK:-}
      ALERTMANAGER_SLACK: ${ALERTMANAGER_SLACK:-}
      ALERTMANAGER_CONFIG: ${ALERTMANAGER_CONFIG:-}
    volumes:
      - ./infra/alertmanager:/etc/alertmanager:ro
      - ./desk:/desk:ro
      - alertmanager:/alertmanager
    healthcheck:
      test: [CMD, wget, -q, --spider, 'http://127.0.0.1:9093/-/ready']
      interval: 30s

  grafana:
    <<: *container
    profiles: [monitoring]
    image: grafana/grafana:12.1.0
    user: '472'
    mem_limit: 512m
    depends_on: [prometheus]
    ports: ['127.0.0.1:3000:3000']
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:-change-me}
      GF_ANALYTICS_REPORTING_ENABLED: 'false'
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/vixd.json
    volumes:
      - ./infra/grafana/provisioning:/etc/grafana/provisioning:ro
      - ./infra/grafana/dashboards:/etc/grafana/dashboards:ro
      - grafana:/var/lib/grafana
    healthcheck:
      test: [CMD, wget, -q, --spider, 'http://127.0.0.1:3000/api/health']
      interval: 30s

volumes:
  archive:
  kafka:
  redis:
  prometheus:
  alertmanager:
  grafana:
