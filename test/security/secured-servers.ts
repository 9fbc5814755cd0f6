import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort, startKafka, startRedis } from '@vixd/testing';
import { makeIdentity, type Identity } from './certificates.ts';

export const KAFKA_PASSWORD = 'kafka-open-sesame';
export const REDIS_PASSWORD = 'redis-open/sesame@1';

/** Redis behind TLS, client certificates and a password; Kafka with a SASL and a mutual TLS port. */
export async function startSecuredServers() {
  const folder = mkdtempSync(join(tmpdir(), 'vixd-tls-'));
  const authority = makeIdentity(folder, 'authority');
  const [server, client] = ['server', 'client'].map((name) =>
    makeIdentity(folder, name, authority),
  );
  const [redisPort, saslPort, mutualPort] = [await freePort(), await freePort(), await freePort()];

  const redisOptions = {
    port: 0,
    'tls-port': redisPort,
    'tls-cert-file': server.cert,
    'tls-key-file': server.key,
    'tls-ca-cert-file': authority.cert,
    requirepass: REDIS_PASSWORD,
  };
  const redis = await startRedis(
    Object.entries(redisOptions).flatMap(([name, value]) => [`--${name}`, `${value}`]),
  );
  const kafka = await startKafka({
    formatArgs: ['SCRAM-SHA-256', 'SCRAM-SHA-512'].map(
      (mechanism) => `--add-scram=${mechanism}=[name=vixd,password=${KAFKA_PASSWORD}]`,
    ),
    properties: (ports) => brokerProperties({ ...ports, saslPort, mutualPort }, server, authority),
  });
  return {
    authority,
    client,
    stranger: makeIdentity(folder, 'stranger'),
    redisUrl: `rediss://127.0.0.1:${redisPort}`,
    saslBrokers: `127.0.0.1:${saslPort}`,
    mutualBrokers: `127.0.0.1:${mutualPort}`,
    async stop() {
      await Promise.all([redis.stop(), kafka.stop()]);
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

function brokerProperties(ports: Record<string, number>, server: Identity, authority: Identity) {
  const listeners = {
    PLAINTEXT: ports.port,
    CONTROLLER: ports.controllerPort,
    SASL_SSL: ports.saslPort,
    SSL: ports.mutualPort,
  };
  const plain = `org.apache.kafka.common.security.plain.PlainLoginModule required user_vixd="${KAFKA_PASSWORD}";`;
  const scram = 'org.apache.kafka.common.security.scram.ScramLoginModule required;';
  return {
    listeners: Object.entries(listeners)
      .map(([name, port]) => `${name}://127.0.0.1:${port}`)
      .join(),
    'listener.security.protocol.map':
      'PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL_SSL:SASL_SSL,SSL:SSL',
    'ssl.keystore.type': 'PEM',
    'ssl.keystore.location': server.store,
    'ssl.truststore.type': 'PEM',
    'ssl.truststore.location': authority.cert,
    'listener.name.ssl.ssl.client.auth': 'required',
    'sasl.enabled.mechanisms': 'PLAIN,SCRAM-SHA-256,SCRAM-SHA-512',
    'listener.name.sasl_ssl.plain.sasl.jaas.config': plain,
    'listener.name.sasl_ssl.scram-sha-256.sasl.jaas.config': scram,
    'listener.name.sasl_ssl.scram-sha-512.sasl.jaas.config': scram,
  };
}
