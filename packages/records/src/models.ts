import { z } from 'zod';
import { date, right, yearsToSettlement } from './envelope.ts';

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
  fitMs: z.number().describe('Calibration to VIX and pricing of VXX'),
  quality: z.enum(['good', 'fair', 'poor', 'failed']).describe('Of its fit to VIX'),
  remarks: z.array(z.string()).describe('Why it fits badly or failed, and what it assumes'),
  inRange: z.boolean().describe("Whether it counts in each VXX option's range"),
  parameters: z.record(z.string(), z.number()),
  curves: z.array(modelCurveSchema).describe('Parameters by expiry, and figures derived from them'),
  futures: z.array(z.object({ expiry: date, market: z.number(), model: z.number() })),
  VIX: scoreSchema.nullable().describe('Its fit; null when it failed'),
  VXX: scoreSchema.nullable().describe('Its prediction; null without VXX options'),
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

export const modelsSchema = z.object({
  paths: z.number().int().describe('Of each simulation'),
  models: z.array(modelSchema),
  VIX: z.object({
    slices: z
      .array(z.object({ ...sliceFields, quotes: z.array(comparedQuoteSchema) }))
      .describe('The monthly expiries, with the quotes that the models are calibrated to'),
  }),
  VXX: z.object({ slices: z.array(etpSliceSchema) }),
});
export type Models = z.infer<typeof modelsSchema>;

/** The body of a record that has no result. */
export const EMPTY_MODELS: Models = {
  paths: 0,
  models: [],
  VIX: { slices: [] },
  VXX: { slices: [] },
};
