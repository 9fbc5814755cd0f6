import { z } from 'zod';
import { date, right, yearsToSettlement } from './envelope.ts';

export const fittedQuoteSchema = z.object({
  strike: z.number(),
  right,
  bid: z.number(),
  ask: z.number(),
  model: z.number().describe('Compares with bid and ask, so it includes early exercise'),
  modelVol: z.number().nullable().describe('European Black volatility'),
  bidVol: z.number().nullable(),
  askVol: z.number().nullable(),
  earlyExercise: z.number().describe("The part of model that is an American option's premium"),
  fitted: z.boolean().describe('Whether the fit answers for this quote'),
});
export type FittedQuote = z.infer<typeof fittedQuoteSchema>;

export const sliceSchema = z.object({
  expiry: date,
  t: yearsToSettlement,
  forward: z.number(),
  discount: z.number(),
  atmVol: z.number().nullable(),
  quotes: z.array(fittedQuoteSchema).describe('Every two-sided quote of both rights'),
  excluded: z.array(z.object({ strike: z.number(), right, reason: z.string() })),
});
export type Slice = z.infer<typeof sliceSchema>;

export const smilesSchema = z.object({
  fitMs: z.number(),
  slices: z.array(sliceSchema),
});
export type Smiles = z.infer<typeof smilesSchema>;
