import { z } from 'zod';
import { date, right, time, yearsToSettlement } from './envelope.ts';

const scoreSchema = z.object({
  quotes: z.number().int().describe('The out-of-the-money quotes that are scored'),
  inside: z.number().int().describe('How many of them the model prices inside bid and ask'),
  meanVolError: z.number().describe('Mean distance from the mid, in volatility'),
  meanVolMiss: z.number().describe('Mean distance from the nearer of bid and ask; zero inside'),
});
export type ModelScore = z.infer<typeof scoreSchema>;

const modelCurveSchema = z.object({
  name: z.string(),
  title: z.string(),
  expiry: date.optional().describe('The future that the curve is about, if it is about one'),
  points: z.array(z.object({ t: z.number().describe('Years from asOf'), value: z.number() })),
});
export type ModelCurve = z.infer<typeof modelCurveSchema>;

const modelSchema = z.object({
  name: z.string(),
  title: z.string(),
  fitMs: z.number().describe('Calibration and pricing'),
  searchedAt: time
    .optional()
    .describe('When its parameters were found, if before asOf. Its prices and scores are of asOf'),
  quality: z.enum(['good', 'fair', 'poor', 'failed']).describe('Of its fit to VIX'),
  remarks: z.array(z.string()).describe('Why it fits badly or failed, and what it assumes'),
  inRange: z.boolean().describe("Whether it counts in each VXX option's range"),
  parameters: z.record(z.string(), z.number()),
  curves: z.array(modelCurveSchema).describe('Parameters by expiry, and figures derived from them'),
  futures: z.array(z.object({ expiry: date, market: z.number(), model: z.number() })),
  VIX: scoreSchema.nullable().describe('Its fit; null when it failed'),
  VXX: scoreSchema
    .nullable()
    .describe('Its prediction; null without VXX options, or if it makes none'),
  SPX: scoreSchema.optional().describe('Its fit; only if it was calibrated to SPX too'),
  noteVols: z
    .array(z.object({ t: z.number(), atmVol: z.number().nullable() }))
    .describe('Predicted for each VXX expiry, or for 30, 60 and 90 days if there are none'),
});
export type ComparedModel = z.infer<typeof modelSchema>;

const byModel = z.array(z.number().nullable());

const comparedQuoteSchema = z.object({
  strike: z.number(),
  right,
  bid: z.number(),
  ask: z.number(),
  bidVol: z.number().nullable(),
  askVol: z.number().nullable(),
  scored: z.boolean().describe('Whether it counts in the scores; plot these for a smile'),
  prices: byModel.describe('In the order of models. For VXX they include early exercise'),
  vols: byModel.describe('European Black volatilities, in the order of models'),
});
export type ComparedQuote = z.infer<typeof comparedQuoteSchema>;

const etpQuoteSchema = comparedQuoteSchema.extend({
  standardErrors: byModel.describe('Of the prices; zero for a model that does not simulate'),
  range: z
    .object({
      low: z.number(),
      high: z.number(),
      lowVol: z.number().nullable(),
      highVol: z.number().nullable(),
    })
    .nullable()
    .describe('The lowest and highest price among the models that are inRange'),
});
export type ComparedEtpQuote = z.infer<typeof etpQuoteSchema>;

const sliceFields = {
  expiry: date,
  t: yearsToSettlement,
  forward: z.number(),
  atmVol: z.number().nullable().describe("The market's"),
};

const etpSliceSchema = z.object({
  ...sliceFields,
  extrapolated: z.boolean().describe('VXX will by then hold a future that has no quoted options'),
  quotes: z.array(etpQuoteSchema).describe('Every two-sided quote of both rights'),
});
export type ComparedEtpSlice = z.infer<typeof etpSliceSchema>;

const varianceGapSchema = z.object({
  expiry: date,
  t: yearsToSettlement,
  forward: z.number().describe('The VIX future'),
  vixLevel: z.number().describe("The root of the mean of VIX², in points, from VIX's options"),
  spxLevel: z.number().describe("The same 30 days' variance swap, in points, from SPX's options"),
  gap: z.number().describe('vixLevel - spxLevel'),
  vixCost: z.number().describe("Half the spreads of VIX's strip and future, in points"),
  spxCost: z.number().describe("Half the spreads of SPX's strips at both ends, in points"),
  unquoted: z.number().describe('How much of the two levels rests on strikes that have no quote'),
  signal: z
    .enum(['vix-rich', 'vix-cheap', 'within'])
    .describe('Whether the gap is beyond both costs and the unquoted part together'),
  futureBound: z
    .number()
    .nullable()
    .describe("The future under SPX's local volatility: De Marco and Henry-Labordère's bound"),
  levels: byModel.describe("Each model's level, in the order of models; null if it sees no SPX"),
});
export type VarianceGap = z.infer<typeof varianceGapSchema>;

const varianceOptionsSchema = z.object({
  expiry: date,
  t: yearsToSettlement,
  varianceSwap: z.number().describe('As a volatility'),
  volatilitySwap: z.number(),
  options: z
    .array(z.object({ strike: z.number(), call: z.number(), put: z.number() }))
    .describe('Strikes are volatilities. Prices are discounted, in variance per year'),
});
export type VarianceOptions = z.infer<typeof varianceOptionsSchema>;

const comparedSliceSchema = z.object({ ...sliceFields, quotes: z.array(comparedQuoteSchema) });

export const modelsSchema = z.object({
  paths: z.number().int().describe('Of each simulation'),
  models: z.array(modelSchema),
  VIX: z.object({
    slices: z
      .array(comparedSliceSchema)
      .describe('The monthly expiries, with the quotes that the models are calibrated to'),
  }),
  VXX: z.object({ slices: z.array(etpSliceSchema) }),
  SPX: z
    .object({
      asOf: time.describe("Market time of SPX's fit"),
      slices: z.array(comparedSliceSchema).describe('A sample of the quotes that are scored'),
      gaps: z
        .array(varianceGapSchema)
        .describe("Each VIX expiry whose 30 days SPX's expiries closely span"),
      varianceOptions: z.array(varianceOptionsSchema).describe("On SPX's realised variance"),
    })
    .optional()
    .describe('Absent when SPX was not used'),
});
export type Models = z.infer<typeof modelsSchema>;

/** The body of a record that has no result. */
export const EMPTY_MODELS: Models = {
  paths: 0,
  models: [],
  VIX: { slices: [] },
  VXX: { slices: [] },
};
