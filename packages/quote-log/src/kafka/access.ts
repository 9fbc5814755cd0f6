import { createSecureContext, type ConnectionOptions } from 'node:tls';
import { InputError } from '@vixd/market';
import { readSettingFile } from '@vixd/service';
import type { SASLOptions } from 'kafkajs';
import type { KafkaSettings } from './settings.ts';

/** How to reach the cluster and prove who we are. */
export interface Access {
  brokers: string[];
  ssl: ConnectionOptions | undefined;
  sasl: SASLOptions | undefined;
}

/** Checks the settings that only make sense together, and reads the certificates. */
export function accessOf(settings: KafkaSettings): Access {
  const brokers = settings.kafkaBrokers.split(',').map((broker) => broker.trim());
  return { brokers, ssl: tlsOf(settings), sasl: saslOf(settings) };
}

/** Naming a certificate turns TLS on, so that it is never given and silently unused. */
function tlsOf(settings: KafkaSettings): ConnectionOptions | undefined {
  const [ca, cert, key] = (['kafkaCaFile', 'kafkaCertFile', 'kafkaKeyFile'] as const).map((field) =>
    readSettingFile(field, settings[field]),
  );
  if (!settings.kafkaTls && !ca && !cert && !key) return undefined;
  if (!cert !== !key) {
    throw new InputError('Set both VIXD_KAFKA_CERT_FILE and VIXD_KAFKA_KEY_FILE, or neither.');
  }
  try {
    return { secureContext: createSecureContext({ ca, cert, key }) };
  } catch (error) {
    const cause = (error as Error).message;
    throw new InputError(`VIXD_KAFKA_CERT_FILE and VIXD_KAFKA_KEY_FILE are no PEM pair: ${cause}`);
  }
}

function saslOf(settings: KafkaSettings): SASLOptions | undefined {
  const { kafkaSasl: mechanism, kafkaUsername: username, kafkaPassword: password } = settings;
  if (mechanism && username && password) return { mechanism, username, password };
  if (!mechanism && !username && !password) return undefined;
  throw new InputError(
    'Set all of VIXD_KAFKA_SASL, VIXD_KAFKA_USERNAME and VIXD_KAFKA_PASSWORD, or none.',
  );
}
