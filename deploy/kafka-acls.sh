#!/bin/sh
# Grants a Poolsight agent exactly the Kafka permissions that it needs.
#
#   PRINCIPAL=User:poolsight TOPICS=otlp_metrics \
#     deploy/kafka-acls.sh --bootstrap-server kafka:9093 --command-config admin.properties
#
# Arguments go to Kafka's own kafka-acls.sh. Set KAFKA_ACLS if that is not on the PATH, or to
# "echo" to see the grants without making them. Set APPLICATION_ID, ADVICE_TOPIC and
# DEAD_LETTER_TOPIC if the agent's are not the defaults.
set -euf

: "${PRINCIPAL:?set it to the Kafka user of the agent, as in User:poolsight}"
: "${TOPICS:?set it to the input topics, separated by commas}"
id=${APPLICATION_ID:-poolsight}

grant() {
  "${KAFKA_ACLS:-kafka-acls.sh}" "$@" --add --allow-principal "$PRINCIPAL"
}

for topic in $(echo "$TOPICS" | tr ',' ' '); do
  grant "$@" --topic "$topic" --operation Read
done
grant "$@" --group "$id" --operation Read

# Create can be left out where these topics are made in advance.
grant "$@" --topic "$id-facts-repartition" \
  --operation Create --operation Read --operation Write --operation Delete
grant "$@" --topic "$id-state-changelog" --operation Create --operation Read --operation Write
grant "$@" --topic "$id-results" --operation Create --operation Read --operation Write
grant "$@" --topic "${ADVICE_TOPIC:-$id-advice}" --operation Create --operation Write
if [ -n "${DEAD_LETTER_TOPIC:-}" ]; then
  grant "$@" --topic "$DEAD_LETTER_TOPIC" --operation Create --operation Write
fi
