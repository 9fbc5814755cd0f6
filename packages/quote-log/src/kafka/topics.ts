import { DAY_MS, HOUR_MS } from '@vixd/market';
import type { Admin, ITopicConfig } from 'kafkajs';
import { replicated } from './replication.ts';
import type { KafkaSettings } from './settings.ts';

export type Topics = Record<'quotes' | 'closes' | 'deadLetters', ITopicConfig>;

type Limits = Record<string, number>;

const FOR_EVER = -1;
const DEAD_LETTER_BYTES = 256 * 2 ** 20;

/** The topics as vixd creates them. */
export function topicsOf(settings: KafkaSettings): Topics {
  const { kafkaTopic, kafkaPartitions, kafkaRetentionHours } = settings;
  const topic = (name: string, numPartitions: number, limits: Limits): ITopicConfig => ({
    topic: name,
    numPartitions,
    replicationFactor: settings.kafkaReplicationFactor,
    configEntries: configOf(limits),
  });
  return {
    quotes: topic(kafkaTopic, kafkaPartitions, {
      'retention.ms': Math.round(kafkaRetentionHours * HOUR_MS),
      // Retention deletes whole segments.
      'segment.ms': HOUR_MS,
    }),
    closes: topic(`${kafkaTopic}.closes`, 1, {
      'retention.ms': FOR_EVER,
      'retention.bytes': FOR_EVER,
    }),
    deadLetters: topic(`${kafkaTopic}.dead-letters`, 1, {
      'retention.ms': 7 * DAY_MS,
      'retention.bytes': DEAD_LETTER_BYTES,
      'segment.bytes': DEAD_LETTER_BYTES / 4,
    }),
  };
}

/** Leaves a topic that exists as it is, so that an account without the right to create one works. */
export async function createMissingTopics(admin: Admin, wanted: ITopicConfig[]): Promise<void> {
  const present = await admin.listTopics();
  const missing = wanted.filter(({ topic }) => !present.includes(topic));
  if (missing.length === 0) return;
  await admin.createTopics({ topics: await replicated(admin, missing), waitForLeaders: false });
}

function configOf(limits: Limits): ITopicConfig['configEntries'] {
  // Compaction would keep an instrument's last event, which need not be its newest. The broker's
  // own timestamps tell a rebuild when each event arrived.
  const config = {
    'cleanup.policy': 'delete',
    'message.timestamp.type': 'LogAppendTime',
    ...limits,
  };
  return Object.entries(config).map(([name, value]) => ({ name, value: `${value}` }));
}
