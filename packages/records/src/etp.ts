import { z } from 'zod';
import { date } from './envelope.ts';

export const holdingSchema = z.object({
  expiry: date,
  weight: z.number().describe('Share of the contracts held'),
  price: z.number().nullable(),
});
export type Holding = z.infer<typeof holdingSchema>;

export const etpSchema = z.object({
  symbol: z.string(),
  fairValue: z.number().nullable(),
  marketPrice: z.number().nullable(),
  premium: z.number().nullable().describe('marketPrice / fairValue - 1'),
  holdings: z.array(holdingSchema),
});
export type Etp = z.infer<typeof etpSchema>;
