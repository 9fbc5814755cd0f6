import { setting } from '@vixd/service';
import { z } from 'zod';

const BROKER = String.raw`[\w.-]+:\d{1,5}`;
const BROKER_LIST = new RegExp(String.raw`^${BROKER}(\s*,\s*${BROKER})*$`);
const name = z.string().regex(/^[\w.-]{1,200}$/, 'may hold only letters, digits, ".", "_" and "-"');

export const kafkaSettings = z.object({
  kafkaBrokers: z
    .string()
    .regex(BROKER_LIST, 'must be HOST:PORT, or several with commas between')
    .default('127.0.0.1:9092'),
  kafkaTopic: name.default('vixd.quotes'),
  kafkaGroup: name.default('vixd-ingest'),
  kafkaPartitions: setting.count.max(256, 'must be at most 256').default(4),
  kafkaReplicationFactor: setting.count.max(32, 'must be at most 32').optional(),
  kafkaRetentionHours: setting.positive.default(24),
  kafkaTls: setting.flag.default(false),
  kafkaCaFile: z.string().optional(),
  kafkaCertFile: z.string().optional(),
  kafkaKeyFile: z.string().optional(),
  kafkaSasl: z.enum(['plain', 'scram-sha-256', 'scram-sha-512']).optional(),
  kafkaUsername: z.string().optional(),
  kafkaPassword: z.string().optional(),
});
export type KafkaSettings = z.infer<typeof kafkaSettings>;
