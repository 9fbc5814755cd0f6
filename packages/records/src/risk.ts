import { z } from 'zod';
import { date } from './envelope.ts';

export const riskSchema = z.object({
  book: z.string(),
  value: z.number(),
  vega: z.number().describe('Dollars per vol point'),
  delta: z.array(z.object({ expiry: date, dollarsPerPoint: z.number() })),
  positions: z.array(z.object({ symbol: z.string(), quantity: z.number() })),
});
export type Risk = z.infer<typeof riskSchema>;
