import { z } from 'zod';
import { date, time, yearsToSettlement } from './envelope.ts';
import { fittedQuoteSchema, sliceSchema } from './smiles.ts';

const market = z.enum(['VIX', 'VXX']);
const byLevel = z.array(z.number());

const jointSlabSchema = z.object({
  to: z.number().describe("Holds from the previous slab's end up to this time, in years"),
  steps: z.number().int().describe('Time steps that the published prices took across it'),
  front: z.number().int().describe('Index in futures of the next one to settle'),
  frontWeight: z.number().describe("Its share of VXX's contracts; the rest is in the one after"),
  evenVols: byLevel.describe('Volatility of the even factor at each of levels, at unit variance'),
  oddVols: byLevel.describe('The same for the odd factor'),
  scales: byLevel.optional().describe("Multiplies both, by the ETP's level; 1 when absent"),
  correlations: byLevel.optional().describe("Replaces correlation, by the ETP's level"),
});
export type JointSlab = z.infer<typeof jointSlabSchema>;

const correctionSchema = z.object({
  symbol: market,
  expiry: date,
  levels: z.array(z.number()),
  values: z.array(z.number()),
});

export const jointModelSchema = z.object({
  version: z.literal(1),
  marketTime: time.describe('Time zero'),
  horizon: z.number().describe('Where the last slab ends'),
  meanReversion: z.number().describe('Of both factors toward 1, per year'),
  correlation: z.number().describe("Between the two factors' shocks"),
  largestVol: z.number().describe("Caps a factor's whole volatility"),
  variance: z
    .object({ speed: z.number(), level: z.number(), volOfVol: z.number(), correlation: z.number() })
    .describe('A CIR process from 1, correlated with the normalised sum of the two shocks'),
  futures: z
    .array(z.object({ expiry: date, t: yearsToSettlement, forward: z.number() }))
    .describe('Consecutive monthly futures. Those at even indices follow the even factor'),
  noteForwards: z
    .array(z.object({ t: z.number(), forward: z.number() }))
    .describe("VXX's forward, log-linear between these. Empty without VXX options"),
  levels: byLevel.describe('Tables are linear between these, and flat outside'),
  slabs: z.array(jointSlabSchema),
  corrections: z
    .array(correctionSchema)
    .describe('Where the next calibration starts. The slabs already include them'),
});
export type JointModel = z.infer<typeof jointModelSchema>;

const jointSliceSchema = sliceSchema.extend({
  quotes: z.array(fittedQuoteSchema.extend({ standardError: z.number() })),
  simulatedForward: z.number().describe('The plain mean of the underlying over the fresh paths'),
  forwardError: z.number().describe('The standard error of that mean'),
  extrapolated: z.boolean().describe('VXX then holds a future that has no VIX options'),
});
export type JointSlice = z.infer<typeof jointSliceSchema>;

const jointMarketSchema = z.object({ slices: z.array(jointSliceSchema) });

const conflictSchema = z.object({
  symbol: market,
  expiry: date,
  quotes: z.number().int().describe("Quotes that this market's own smile has inside bid-ask"),
  missed: z.number().int().describe('Those that the joint model misses by more than its noise'),
  volPoints: z.number().describe('Their mean distance from bid-ask; positive above the ask'),
  against: z.array(date).describe("The other market's expiries that price the same variance"),
});
export type Conflict = z.infer<typeof conflictSchema>;

const couplingSchema = z.object({
  expiry: date.describe('Covers the time from the previous VXX expiry to this one'),
  scale: z.number().describe("VXX's volatility at the money over what VIX options alone imply"),
  correlation: z.number().describe('Between the two futures held, averaged over paths and time'),
  clipped: z.number().describe('Share of path-steps on which the scale or correlation hit a limit'),
});
export type Coupling = z.infer<typeof couplingSchema>;

const checksSchema = z.object({
  martingale: z.number().describe('Largest gap of a simulated forward, in standard errors'),
  halvedStep: z
    .object({
      typical: z.number().describe('Root mean square change of the prices, in standard errors'),
      worst: z.number().describe('Largest change, in standard errors'),
      unexplained: z
        .number()
        .describe("Most that a change exceeds its noise by, as a share of the quote's spread"),
    })
    .nullable()
    .describe('From another simulation with twice the steps. Null after a warm start'),
});
export type JointChecks = z.infer<typeof checksSchema>;

export const slvSchema = z.object({
  fitMs: z.number(),
  paths: z.number().int().describe('In the fresh simulation that gave the prices'),
  passes: z.number().int().describe('Particle passes that the calibration took'),
  parameters: z.record(z.string(), z.union([z.number(), z.string()])),
  VIX: jointMarketSchema,
  VXX: jointMarketSchema,
  conflicts: z
    .array(conflictSchema)
    .describe('Expiries that cannot be fitted with the other market'),
  couplings: z.array(couplingSchema).describe('What it took to fit each VXX expiry'),
  checks: checksSchema.nullable().describe('Null when unavailable'),
  model: jointModelSchema.nullable().describe('The frozen model; null when unavailable'),
});
export type Slv = z.infer<typeof slvSchema>;

/** The body of a record that has no result. */
export const EMPTY_SLV: Slv = {
  fitMs: 0,
  paths: 0,
  passes: 0,
  parameters: {},
  VIX: { slices: [] },
  VXX: { slices: [] },
  conflicts: [],
  couplings: [],
  checks: null,
  model: null,
};
