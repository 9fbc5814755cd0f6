import { z } from 'zod';
import { envelopeSchema, time } from './envelope.ts';

/** How one figure stands against one limit. */
export const limitUseSchema = z.object({
  limit: z.string().describe("The limit's name"),
  figure: z.string(),
  subject: z.string().describe('The book, product or record that the figure belongs to'),
  value: z.number().nullable().describe('Null while the figure is unknown'),
  min: z.number().nullable(),
  max: z.number().nullable(),
  breached: z.boolean(),
  unknown: z
    .string()
    .optional()
    .describe('Why the figure is unknown or partial. Such a limit has not passed'),
});
export type LimitUse = z.infer<typeof limitUseSchema>;

/** A limit that names a book, a product or an expiry that is not there. */
export const unmatchedLimitSchema = limitUseSchema
  .pick({ limit: true, figure: true })
  .extend({ reason: z.string() });
export type UnmatchedLimit = z.infer<typeof unmatchedLimitSchema>;

export const alertSchema = limitUseSchema.omit({ breached: true, unknown: true }).extend({
  id: z.string().describe('Unique to this alert'),
  at: time.describe('Wall time'),
  state: z.enum(['breached', 'cleared']),
  message: z.string(),
  asOf: time.optional().describe('Market time. Absent if there had been no quote'),
  origin: envelopeSchema.shape.origin.optional(),
});
export type Alert = z.infer<typeof alertSchema>;

export const alertsSchema = z.object({
  active: z.array(alertSchema).describe('The breaches that have not cleared, oldest first'),
  recent: z.array(alertSchema).describe('The end of the alert stream, newest first'),
  marketLimits: z
    .array(limitUseSchema)
    .optional()
    .describe('How each limit on a market figure stands. Absent if none is set'),
});
