import { z } from 'zod';
import { isInside } from './bid-ask.ts';
import { date, quotedAt, right, yearsToSettlement } from './envelope.ts';
import { fittedQuoteSchema } from './smiles.ts';

export const relativeQuoteSchema = z.object({
  strike: z.number(),
  right,
  ...fittedQuoteSchema.pick({ bid: true, ask: true, bidVol: true, askVol: true }).shape,
  indexPrice: z.number().describe("From VXX's surface, with early exercise"),
  indexVol: z.number().describe('Its European Black volatility'),
  indexBid: z
    .number()
    .nullable()
    .describe("The same at VXX's bids, with jumps if they lower it; null if extrapolated"),
  indexAsk: z
    .number()
    .nullable()
    .describe("The same at VXX's asks, with jumps if they raise it; null if extrapolated"),
  priceGap: z.number().describe('The mid less indexPrice'),
  volGap: z.number().nullable().describe('The middle of bidVol and askVol, less indexVol'),
  signal: z
    .enum(['rich', 'cheap', 'within'])
    .nullable()
    .describe(
      'Whether the quote lies beyond indexBid and indexAsk; null if extrapolated or excluded',
    ),
  edge: z.number().nullable().describe('By how much it passes them, in price; 0 when within'),
  jumpsMayExplain: z
    .boolean()
    .describe(
      "Whether it passes both markets' spreads, and is within only by the allowance for jumps",
    ),
  vxxStrike: z.number().describe('The VXX strike that the same move of the index reaches'),
  extrapolated: z
    .enum(['expiry', 'strike'])
    .nullable()
    .describe("Which of them lies beyond VXX's quotes"),
  excluded: z.boolean().describe("Whether the product's own fit left it out as a bad quote"),
  scored: z.boolean().describe('Whether it is the one quote of its strike that counts are made on'),
});
export type RelativeQuote = z.infer<typeof relativeQuoteSchema>;

export const relativeSliceSchema = z.object({
  expiry: date,
  t: yearsToSettlement,
  forward: z.number().describe("The product's own, with its cost of borrowing"),
  quotedAt: quotedAt.describe("The time of the product's newest quote near the money"),
  atmVol: z.number().nullable().describe("From the product's own fit; null if it has few quotes"),
  indexAtmVol: z.number().describe("From VXX's surface"),
  richness: z.number().nullable().describe('atmVol / indexAtmVol - 1, which compares products'),
  richnessError: z
    .number()
    .nullable()
    .describe("Its error bar, from both markets' spreads and from jumps"),
  volError: z.number().describe("The numerical error of this expiry's indexVol"),
  extrapolated: z.boolean().describe("Whether the expiry lies outside VXX's quoted ones"),
  quotes: z.array(relativeQuoteSchema).describe('Every two-sided quote of both rights'),
});
export type RelativeSlice = z.infer<typeof relativeSliceSchema>;

export const relativeValueSchema = z.object({
  symbol: z.string(),
  leverage: z.number().nullable().describe('At the next reset; null for an unknown product'),
  slices: z.array(relativeSliceSchema).describe('In order of expiry'),
});
export type RelativeValue = z.infer<typeof relativeValueSchema>;

/** Of the scored quotes, how many hold the index's price, and how many pass both spreads. */
export function countSignals(
  slices: readonly Pick<RelativeSlice, 'quotes'>[],
): Record<'inside' | 'of' | 'rich' | 'cheap', number> {
  const quotes = slices.flatMap((slice) => slice.quotes.filter(({ scored }) => scored));
  return {
    inside: quotes.filter((quote) => isInside({ ...quote, model: quote.indexPrice })).length,
    of: quotes.length,
    rich: quotes.filter(({ signal }) => signal === 'rich').length,
    cheap: quotes.filter(({ signal }) => signal === 'cheap').length,
  };
}
