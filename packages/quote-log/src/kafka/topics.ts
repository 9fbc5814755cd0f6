import { DAY_MS, HOUR_MS } from '@vixd/market';
import type { Admin, ITopicConfig } from 'kafkajs';
import type { KafkaSettings } from './settings.ts';

export type Topics = Record<'quotes' | 'closes' | 'deadLetters', ITopicConfig>;

const FOR_EVER = -1;
const DEAD_LETTER_BYTES = 256 * 2 ** 20;

/** The topics as vixd creates them. Their replication is the broker's default. */
export function topicsOf(settings: KafkaSettings): Topics {
  const { kafkaTopic, kafkaPartitions, kafkaRetentionHours } = settings;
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
  const topics = wanted.filter(({ topic }) => !present.includes(topic));
  if (topics.length > 0) await admin.createTopics({ topics, waitForLeaders: false });
}

function topic(name: string, numPartitions: number, limits: Record<string, number>): ITopicConfig {
  // kafkajs is slow to cross the gaps that compaction leaves. The broker's own timestamps tell a
  // rebuild when each event arrived.
  const config = {
    'cleanup.policy': 'delete',
    'message.timestamp.type': 'LogAppendTime',
    ...limits,
  };
  const configEntries = Object.entries(config).map(([name, value]) => ({
    name,
    value: `${value}`,
  }));
  return { topic: name, numPartitions, configEntries };
}
