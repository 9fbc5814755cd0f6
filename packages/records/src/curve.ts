import { z } from 'zod';
import { date, quotedAt, yearsToSettlement } from './envelope.ts';

export const curvePointSchema = z.object({
  expiry: date,
  t: yearsToSettlement,
  forward: z.number().describe('The expected level of VIX at settlement, in points'),
  source: z
    .enum(['future', 'parity'])
    .describe("The future's price, or its options' put-call parity"),
  theta: z.number().describe('The reversion level from the previous point up to this one'),
  monthly: z.boolean().describe('False for a weekly expiry'),
  previousClose: z.number().nullable().describe("The future's price at the previous close"),
  bid: z.number().optional().describe("The future's own, when it has both sides"),
  ask: z.number().optional(),
  quotedAt: quotedAt.describe('The time of the quote behind the forward'),
});
export type CurvePoint = z.infer<typeof curvePointSchema>;

const settledFutureSchema = z.object({
  expiry: date,
  price: z.number().describe('Its final settlement, or its last price until that comes'),
  final: z.boolean(),
  previousClose: z.number().nullable(),
});

export const curveSchema = z.object({
  spot: z.number().nullable().describe('Where the model starts; null when unavailable'),
  spotSource: z
    .enum(['index', 'implied'])
    .describe('The VIX index, or the front forward in its place'),
  index: z.number().nullable().describe('VIX as last quoted'),
  indexQuotedAt: quotedAt.describe('The time of that quote'),
  meanReversion: z.number().describe('k in dV = k(theta - V)dt + V lambda dW, per year'),
  points: z.array(curvePointSchema).describe('In order of expiry'),
  settled: settledFutureSchema.optional().describe('The future that settled on this trade date'),
});
export type Curve = z.infer<typeof curveSchema>;
