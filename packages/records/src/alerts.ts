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

const IN_PERCENT = ['premium', 'contango', 'basis', 'atmVol', 'riskReversal', 'rollCost'];
const IN_POINTS = ['vix', 'vvix', 'future', 'future30', 'skew', 'price', 'fairValue'];

export function isPercentFigure(figure: string): boolean {
  return IN_PERCENT.includes(figure);
}

/** A limit's value or bound, in its figure's unit: a percentage, points, or a whole number. */
export function limitAmount(figure: string, amount: number | null): string {
  if (amount === null) return '-';
  if (isPercentFigure(figure)) return `${(100 * amount).toFixed(2)}%`;
  if (IN_POINTS.includes(figure)) return amount.toFixed(2);
  return (Math.round(amount) + 0).toLocaleString('en-US');
}
