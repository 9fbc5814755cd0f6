import { z } from 'zod';
import { date, quotedAt, right, yearsToSettlement } from './envelope.ts';

export const fittedQuoteSchema = z.object({
  strike: z.number(),
  right,
  bid: z.number(),
  ask: z.number(),
  model: z.number().describe('Compares with bid and ask, so it includes early exercise'),
  modelVol: z.number().nullable().describe('European Black volatility'),
  volError: z
    .number()
    .nullable()
    .optional()
    .describe("modelVol's error bar, from the spreads that determine it"),
  bidVol: z.number().nullable().describe('Of the bid less earlyExercise; null if it has none'),
  askVol: z.number().nullable().describe('Of the ask less earlyExercise; null if it has none'),
  earlyExercise: z.number().describe("The part of model that is an American option's premium"),
  fitted: z.boolean().describe('Whether the fit answers for this quote'),
});
export type FittedQuote = z.infer<typeof fittedQuoteSchema>;

export const sliceSchema = z.object({
  expiry: date,
  root: z.string().optional().describe('Only where the underlying has several, as SPX and SPXW'),
  t: yearsToSettlement,
  forward: z.number().describe('The forward that the smile sits on'),
  quotedAt: quotedAt.describe('The time of the newest quote near the money'),
  discount: z.number().describe('The discount factor to settlement'),
  discountSource: z
    .enum(['parity', 'neighbours'])
    .optional()
    .describe("SPX only: its own calls and puts, or other expiries'. Absent if it is the rate's"),
  atmVol: z.number().nullable().describe("The model's Black volatility at the forward"),
  atmVolError: z.number().nullable().optional().describe("atmVol's error bar"),
  source: z
    .literal('index')
    .optional()
    .describe("Present where the smile comes from VXX's surface, and is fitted to no quote"),
  strikes: z.array(z.number()).optional().describe('With a source: where the smile is sampled'),
  modelVols: z.array(z.number()).optional().describe('With a source: its volatilities there'),
  quotes: z.array(fittedQuoteSchema).describe('Every two-sided quote of both rights'),
  excluded: z
    .array(z.object({ strike: z.number(), right, reason: z.string() }))
    .describe('Quotes that no arbitrage-free smile can meet, and why'),
  missed: z
    .array(z.object({ strike: z.number(), right }))
    .optional()
    .describe('Fitted quotes that had to give way to others, as stale ones do. Absent if none did'),
});
export type Slice = z.infer<typeof sliceSchema>;

export const smilesSchema = z.object({
  fitMs: z.number().describe('From the snapshot to the records'),
  slices: z.array(sliceSchema).describe('In order of expiry'),
  doubts: z
    .array(z.object({ expiries: z.array(date), reason: z.string() }))
    .optional()
    .describe('The reasons and notes that put only some expiries in doubt. Absent if none does'),
});
export type Smiles = z.infer<typeof smilesSchema>;
