import { z } from 'zod';
import { date, quotedAt, time } from './envelope.ts';

export const futuresIndexSchema = z.enum(['short-term', 'mid-term']);
export type FuturesIndex = z.infer<typeof futuresIndexSchema>;

export const holdingSchema = z.object({
  expiry: date,
  weight: z.number().describe('Share of the contracts held'),
  price: z.number().nullable(),
  source: z
    .enum(['future', 'parity', 'close'])
    .nullable()
    .describe("The future's quote, its options' parity forward, or its price at the last close"),
  quotedAt: quotedAt.describe('The time of the quote or the close behind the price'),
  previousClose: z.number().nullable().describe("The future's price at the product's last close"),
  delta: z.number().nullable().describe('Dollars of fair value per point of this future'),
});
export type Holding = z.infer<typeof holdingSchema>;

export const rollCostSchema = z.object({
  daily: z.number().describe('Share of value lost in a day if the curve keeps its shape'),
  annual: z.number().describe('252 times the daily cost; negative is a gain'),
});

export const rebalanceSchema = z.object({
  date: date.describe('The close at which the trades are due'),
  sharesOutstanding: z.number().nullable().describe('From the newest nav event that gave it'),
  trades: z.array(
    z.object({
      expiry: date,
      contractsPerMillionShares: z.number().describe('VX contracts to buy; negative is to sell'),
      contracts: z.number().nullable().describe('For all the shares outstanding'),
    }),
  ),
});
export type Rebalance = z.infer<typeof rebalanceSchema>;

export const decaySchema = z.object({
  volatility: z.number().describe("The index's volatility that the decay is stated at"),
  volatilitySource: z.enum(['realised', 'long-run']),
  daily: z
    .number()
    .describe('Share of value that a day of resetting costs, against index^leverage'),
  annual: z.number().describe('The same, compounded over a year'),
});
export type Decay = z.infer<typeof decaySchema>;

export const distanceSchema = z.object({
  toZero: z.number().nullable().describe('Further index return today that leaves no value'),
  toAcceleration: z
    .number()
    .nullable()
    .describe('The same, to the level that lets the product be called'),
});
export type Distance = z.infer<typeof distanceSchema>;

export const etpSchema = z.object({
  symbol: z.string(),
  index: futuresIndexSchema,
  leverage: z.number().describe('In force until the next close'),
  effectiveLeverage: z.number().describe("Its return per unit of the index's, from here on today"),
  fee: z.number().describe('Per year'),
  fairValue: z.number().nullable().describe('The intraday indicative value, per share'),
  band: z
    .object({ low: z.number(), high: z.number() })
    .nullable()
    .describe("The fair value at the futures' bids and at their asks, widened by carryError"),
  carryError: z
    .number()
    .optional()
    .describe('The share by which a value carried from an older anchor may have drifted'),
  marketPrice: z.number().nullable().describe('The mid, or else the last price'),
  marketBid: z.number().optional().describe('When the quote has both sides'),
  marketAsk: z.number().optional(),
  marketPriceAsOf: time.nullable(),
  premium: z.number().nullable().describe('marketPrice / fairValue - 1'),
  previousClose: z.number().nullable().describe("The last closing value, in today's shares"),
  previousCloseDate: date.describe('The close that set the holdings'),
  splitFactor: z.number().describe("How many shares of that close make one of today's"),
  priorClose: z
    .object({
      date,
      value: z.number().nullable().describe("In today's shares"),
      growth: z.number().nullable().describe("By the formula, from that close to today's"),
      splitFactor: z.number(),
    })
    .optional()
    .describe("The close that the day began from, once previousClose has moved on to today's"),
  anchor: z
    .object({ date, value: z.number() })
    .nullable()
    .describe('The published closing value that previousClose is, or is carried from'),
  indexReturn: z.number().nullable().describe("The index's excess return since the last close"),
  holdings: z.array(holdingSchema),
  rollCost: rollCostSchema.nullable(),
  rebalance: rebalanceSchema.nullable(),
  decay: decaySchema.nullable().describe('Null unless leveraged or inverse'),
  distance: distanceSchema.nullable().describe('Null unless leveraged, inverse or callable'),
  accelerated: z
    .boolean()
    .describe('Whether the value fell far enough for the product to be called'),
});
export type Etp = z.infer<typeof etpSchema>;
