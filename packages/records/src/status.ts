import { z } from 'zod';
import { time } from './envelope.ts';

const queueSchema = z.object({
  waiting: z.number().int(),
  active: z.number().int(),
  workers: z.number().int(),
  problems: z
    .array(z.string())
    .optional()
    .describe('What keeps jobs from running or from being counted'),
});

/** The daemon's own state, published by the calibrator every second or so. */
export const daemonStatusSchema = z.object({
  quotes: z.object({
    accepted: z.number().int().describe('Events accepted since the quote store was started'),
    perSecond: z.number(),
    rejected: z.record(z.string(), z.number().int()).describe('Counts by reason'),
    lag: z.number().int().describe('Events in Kafka that ingest has yet to read'),
    lastReceivedAt: time.nullable(),
    instruments: z.number().int(),
  }),
  fitMs: z.record(z.string(), z.number()).describe('The last fit time, by record name'),
  jobs: queueSchema,
  replayEnded: z
    .boolean()
    .optional()
    .describe('True when the records are stale only because a replay has run out'),
});
export type DaemonStatus = z.infer<typeof daemonStatusSchema>;
