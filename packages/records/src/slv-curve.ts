import { z } from 'zod';
import { date, yearsToSettlement } from './envelope.ts';
import { EMPTY_SLV, jointModelSchema, slvSchema } from './slv.ts';

const byLevel = z.array(z.number());
const matrix = z.array(z.array(z.number()));

const curveSlabSchema = jointModelSchema.shape.slabs.element
  .pick({ to: true, steps: true, front: true, frontWeight: true, scales: true })
  .extend({ vol: z.number().describe('Of a future with 30 days to run, at unit variance') });

export const curveModelSchema = jointModelSchema
  .omit({ meanReversion: true, correlation: true })
  .extend({
    version: z.literal(2),
    volDecay: z.number().describe('Volatility falls as this power of the days to run plus 45'),
    correlations: matrix.describe("Between the futures' shocks, by rank from the front one"),
    firstCorrelations: matrix.describe('Replaces them until the first future settles'),
    futures: z
      .array(
        z.object({
          expiry: date,
          t: yearsToSettlement,
          forward: z.number(),
          skew: byLevel.describe('Multiplies its volatility, by its price over its forward'),
          frontSkew: byLevel.describe(
            'The same while it is the front, to the power 1 - frontWeight',
          ),
        }),
      )
      .describe('Consecutive monthly futures, each with a factor of its own'),
    slabs: z.array(curveSlabSchema),
  });
export type CurveModel = z.infer<typeof curveModelSchema>;

const dynamicsSchema = z.object({
  expiries: z.array(date).describe('At least seven monthly futures'),
  quoted: z.array(z.boolean()).describe('False for one whose price follows θ(t)'),
  vols: z.array(z.number()).describe("Of the first day's log returns, per calendar year"),
  correlations: matrix.describe('Of the same returns'),
  legCorrelations: z
    .array(z.number())
    .describe("At each of VIX.slices' expiries, of the logarithms of that future and the next"),
});
export type CurveDynamics = z.infer<typeof dynamicsSchema>;

export const slvCurveSchema = slvSchema.extend({
  dynamics: dynamicsSchema.nullable().describe('Measured on its own paths. Null when unavailable'),
  model: curveModelSchema.nullable().describe('The frozen model; null when unavailable'),
});
export type SlvCurve = z.infer<typeof slvCurveSchema>;

export const EMPTY_SLV_CURVE: SlvCurve = { ...EMPTY_SLV, dynamics: null, model: null };
