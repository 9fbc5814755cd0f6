import { InputError, MINUTE_MS } from '@vixd/market';
import { kafkaSettings, kafkaTail } from '@vixd/quote-log';
import { z } from 'zod';
import { defineSource, Refusal } from '../source.ts';
import { loadMapping, type Mapping } from './mapping.ts';
import { MessageReader } from './messages.ts';

const { shape } = kafkaSettings;

/** A desk's own Kafka topic of JSON quotes. Its cluster need not be the one that vixd writes to. */
export const topic = defineSource({
  name: 'topic',
  settings: z.object({
    topicMapping: z.string().optional(),
    topicBrokers: shape.kafkaBrokers.unwrap().optional(),
    topicGroup: shape.kafkaGroup.unwrap().default('vixd-topic'),
    topicTls: shape.kafkaTls,
    topicCaFile: shape.kafkaCaFile,
    topicCertFile: shape.kafkaCertFile,
    topicKeyFile: shape.kafkaKeyFile,
    topicSasl: shape.kafkaSasl,
    topicUsername: shape.kafkaUsername,
    topicPassword: shape.kafkaPassword,
  }),
  secrets: ['topicPassword'],
  create({ topicMapping: file, ...given }) {
    if (!file || !given.topicBrokers) {
      throw new InputError('--feed topic needs VIXD_TOPIC_BROKERS and VIXD_TOPIC_MAPPING.');
    }
    const access = Object.entries(given).map(([name, value]) => [
      name.replace('topic', 'kafka'),
      value,
    ]);
    const settings = kafkaSettings.parse(Object.fromEntries(access));
    let loading: Promise<Mapping> | undefined;
    const mapping = (): Promise<Mapping> => (loading ??= loadMapping(file));
    return {
      silenceMs: MINUTE_MS,
      // Nothing here is subscribed to, so the producer may have lost an instrument without a word.
      restates: false,
      check: mapping,
      async open(link) {
        const declared = await mapping();
        const reader = new MessageReader(declared, link);
        const { tail, KafkaDenial } = await kafkaTail();
        const onError = (error: Error): void => {
          const isFinal = error instanceof KafkaDenial || error instanceof InputError;
          const message = error.message.replaceAll('VIXD_KAFKA_', 'VIXD_TOPIC_');
          link.fail(isFinal ? new Refusal(message) : error);
        };
        await tail(
          { ...settings, kafkaTopic: declared.topic },
          {
            since: link.now() - declared.lookBackMinutes * MINUTE_MS,
            signal: link.signal,
            onMessage: (value, loggedAt) => reader.read(value, loggedAt),
            onAnswer: () => link.heard(),
            onError,
          },
        ).catch(onError);
      },
    };
  },
});
