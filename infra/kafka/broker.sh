#!/usr/bin/env bash
# Runs one Apache Kafka broker on loopback, in the foreground. Needs Java 17 and Maven.
#
#   infra/kafka/broker.sh [PROPERTY=VALUE...]   start it, with these server properties added
#   infra/kafka/broker.sh --fetch               only fetch the jars
#
#   KAFKA_PORT             9092
#   KAFKA_CONTROLLER_PORT  KAFKA_PORT + 1
#   KAFKA_DATA             .cache/kafka in the checkout; kept between runs
#   KAFKA_HEAP             384m
#   KAFKA_CLUSTER_ID       22 letters or digits, for several brokers to form a cluster; random
#   KAFKA_FORMAT_ARGS      further arguments for the first formatting, such as --add-scram=...
set -euo pipefail

here="$(cd "$(dirname "$0")" && pwd)"
port="${KAFKA_PORT:-9092}"
controller_port="${KAFKA_CONTROLLER_PORT:-$((port + 1))}"
data="${KAFKA_DATA:-$here/../../.cache/kafka}"
cache="${XDG_CACHE_HOME:-$HOME/.cache}/vixd"
jars="$cache/kafka-$(cksum <"$here/pom.xml" | cut -d ' ' -f 1)"

require() {
  command -v "$1" >/dev/null && return
  echo "broker.sh needs $2 on the PATH." >&2
  exit 2
}

# The jars are moved into place in one step, so an interrupted or concurrent fetch does no harm.
fetch() {
  require mvn Maven
  echo "Fetching Apache Kafka into $jars" >&2
  mkdir -p "$jars"
  local partial
  partial="$(mktemp -d "$cache/partial-XXXXXX")"
  mvn --batch-mode --quiet --file "$here/pom.xml" dependency:copy-dependencies \
    -DoutputDirectory="$partial/libs" -DincludeScope=runtime >&2
  mv "$partial/libs" "$jars" 2>/dev/null || [[ -d "$jars/libs" ]]
  rm -rf "$partial"
}

require java "Java 17 or later"
[[ -d "$jars/libs" ]] || fetch
[[ "${1:-}" == --fetch ]] && exit 0

mkdir -p "$data"
cat >"$data/server.properties" <<PROPERTIES
node.id=1
process.roles=broker,controller
controller.quorum.voters=1@127.0.0.1:$controller_port
controller.listener.names=CONTROLLER
listeners=PLAINTEXT://127.0.0.1:$port,CONTROLLER://127.0.0.1:$controller_port
listener.security.protocol.map=PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT
log.dirs=$data/log
auto.create.topics.enable=false
offsets.topic.num.partitions=1
offsets.topic.replication.factor=1
transaction.state.log.num.partitions=1
transaction.state.log.replication.factor=1
transaction.state.log.min.isr=1
group.initial.rebalance.delay.ms=0
log.cleaner.dedupe.buffer.size=8388608
$(printf '%s\n' "$@")
PROPERTIES

# A small heap, one collector thread and the quick compiler suit a machine shared with the daemon.
java=(
  java "-Xmx${KAFKA_HEAP:-384m}" -XX:+UseSerialGC -XX:TieredStopAtLevel=1 -XX:-UsePerfData
  "-Dlog4j2.configurationFile=$here/log4j2.properties" -cp "$jars/libs/*"
)
if [[ ! -f "$data/log/meta.properties" ]]; then
  cluster_id="${KAFKA_CLUSTER_ID:-$(od -An -N11 -tx1 /dev/urandom | tr -d ' \n')}"
  read -ra format_args <<<"${KAFKA_FORMAT_ARGS:-}"
  "${java[@]}" kafka.tools.StorageTool format --cluster-id="$cluster_id" \
    --config "$data/server.properties" ${format_args[@]+"${format_args[@]}"} >&2
fi
exec "${java[@]}" kafka.Kafka "$data/server.properties"
