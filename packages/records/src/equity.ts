import { z } from 'zod';
import { date, time } from './envelope.ts';

const priceSchema = z.object({
  price: z.number().describe('The mid, or else the last price'),
  quotedAt: time,
  bid: z.number().optional().describe('With `ask`, where the quote has both'),
  ask: z.number().optional(),
});

/** The S&P 500 and its hedges as they are quoted. The record's flagged inputs say which are doubtful. */
export const equitySchema = z.object({
  index: priceSchema.nullable().describe('SPX'),
  futures: z.array(priceSchema.extend({ expiry: date })).describe('ES, by expiry'),
  fund: priceSchema.nullable().describe('SPY'),
});
export type Equity = z.infer<typeof equitySchema>;
