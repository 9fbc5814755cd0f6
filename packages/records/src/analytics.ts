import { z } from 'zod';
import { date, right, statusSchema, time, yearsToSettlement } from './envelope.ts';

export const varianceTermSchema = z.object({
  expiry: date,
  t: yearsToSettlement,
  forward: z.number(),
  source: z
    .enum(['parity', 'curve'])
    .describe("The curve's forward serves if no strike has both rights"),
  variance: z.number().describe("Per year, by Cboe's formula"),
  level: z.number().describe('The index for this expiry alone, in points'),
  strikes: z.number().int().describe('How many strikes the sum took in'),
  missing: z
    .number()
    .nullable()
    .optional()
    .describe('Estimated share of the whole variance that lies beyond the quoted strikes'),
  weight: z.number().describe('Its share of the 30-day total variance; zero if it is not used'),
});
export type VarianceTerm = z.infer<typeof varianceTermSchema>;

export const densitySchema = z.object({
  levels: z.array(z.number()).describe('The quoted strikes, less the lowest and the highest'),
  values: z.array(z.number()).describe('Probability per point at each level'),
  below: z.number().describe('Probability left below the levels'),
  above: z.number().describe('Probability left above the levels'),
});
export type Density = z.infer<typeof densitySchema>;

export const swapsSchema = z.object({
  varianceSwap: z.number().describe('The fair strike of a variance swap, as a volatility'),
  volatilitySwap: z.number().describe('The fair strike of a volatility swap'),
  extrapolated: z.number().describe('Share of the variance from beyond the quoted strikes'),
});
export type Swaps = z.infer<typeof swapsSchema>;

export const smileMeasuresSchema = z.object({
  expiry: date,
  t: yearsToSettlement,
  forward: z.number(),
  atmVol: z.number().nullable(),
  skew: z.number().nullable().describe('Slope of volatility in log strike, at the forward'),
  riskReversal: z.number().nullable().describe("The 25-delta call's volatility less the put's"),
  density: densitySchema.nullable(),
  root: z.string().optional().describe('Only where the underlying has several'),
  swaps: swapsSchema.nullable().optional().describe('SPX and the ETPs only'),
});
export type SmileMeasures = z.infer<typeof smileMeasuresSchema>;

export const eventMoveSchema = z.object({
  name: z.string(),
  at: time,
  symbol: z.string().describe('The underlying'),
  move: z
    .number()
    .nullable()
    .describe("The standard deviation of the event's own return, as a fraction"),
  low: z.number().nullable().describe('The move less its error bar'),
  high: z.number().nullable().describe('The move plus its error bar'),
  expiry: date.nullable().describe('The first expiry that spans the event'),
  reason: z.string().nullable().describe('Why there is no move, or what else it includes'),
});
export type EventMove = z.infer<typeof eventMoveSchema>;

export const forwardVarianceSchema = z.object({
  expiry: date,
  t: yearsToSettlement,
  forward: z.number(),
  variance: z.number().describe('E[VIX²] / 10,000: the variance of the 30 days after the expiry'),
  level: z.number().describe('Its square root, in points'),
  convexity: z.number().describe('level - forward, in points'),
  extrapolated: z.number().describe('Share of the option strip from beyond the quoted strikes'),
  swapLevel: z
    .number()
    .nullable()
    .describe('The forward variance swap from SPX options, in points'),
  gap: z.number().nullable().describe('level - swapLevel, in points'),
});
export type ForwardVariance = z.infer<typeof forwardVarianceSchema>;

export const arbitrageLegSchema = z.object({
  instrument: z.enum(['option', 'future', 'etp']),
  expiry: date.nullable(),
  strike: z.number().nullable(),
  right: right.nullable(),
  quantity: z.number().describe('Units of the underlying; negative is sold'),
  price: z.number().describe('The ask if bought, and the bid if sold'),
});
export type ArbitrageLeg = z.infer<typeof arbitrageLegSchema>;

export const arbitrageSchema = z.object({
  symbol: z.string().describe('The underlying'),
  kind: z.enum(['parity', 'spread', 'butterfly', 'calendar']),
  expiry: date.describe('For a calendar, the later one'),
  profit: z.number().describe('The least that the legs earn, in points today, before costs'),
  legs: z.array(arbitrageLegSchema),
  meanReversion: z.number().nullable().describe('The k that it depends on; null if model-free'),
});
export type Arbitrage = z.infer<typeof arbitrageSchema>;

export const analyticsSchema = z.object({
  vvix: z.number().nullable().describe('In points'),
  vvixTerms: z.array(varianceTermSchema).describe("VVIX's term structure: each VIX expiry"),
  vix: z.number().nullable().describe('Computed from SPX options, in points'),
  vixTerms: z.array(varianceTermSchema).describe('Each SPX expiry'),
  contango: z.number().nullable().describe('The second monthly future over the first, less one'),
  basis: z.number().nullable().describe('The first monthly future over VIX, less one'),
  future30: z.number().nullable().describe('The future of a constant 30 days, in points'),
  forwardVariances: z.array(forwardVarianceSchema),
  smiles: z
    .object({ VIX: z.array(smileMeasuresSchema), VXX: z.array(smileMeasuresSchema) })
    .catchall(z.array(smileMeasuresSchema)),
  fittedApart: z
    .record(z.string(), z.object({ asOf: time, status: statusSchema }))
    .optional()
    .describe('For each underlying but VIX and VXX: the time and status of the smiles measured'),
  eventMoves: z.array(eventMoveSchema).optional().describe('Absent if no event is listed'),
  arbitrages: z.array(arbitrageSchema).describe('Model-free ones first, then by profit'),
  arbitrageCount: z.number().int().describe('How many were found; the list holds at most 50'),
});
export type Analytics = z.infer<typeof analyticsSchema>;
