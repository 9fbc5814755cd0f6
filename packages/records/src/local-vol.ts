import { z } from 'zod';
import { curvePointSchema } from './curve.ts';

export const slabSchema = z.object({
  to: z.number().describe("Holds from the previous slab's end up to this time, in years"),
  levels: z.array(z.number()).describe('Rising levels of VIX, or prices of the ETP'),
  vols: z.array(z.number()).describe('Linear in the logarithm of the level, and flat outside'),
  gridDeviation: z
    .number()
    .optional()
    .describe('Sizes the grid that it was fitted on, so that a pricer can repeat the fit exactly'),
  gridScale: z
    .number()
    .optional()
    .describe('How many times finer than usual that grid was; absent for the usual one'),
});
export type Slab = z.infer<typeof slabSchema>;

export const localVolSchema = z.object({
  spot: z.number().nullable().describe('Where the model starts; null when unavailable'),
  slabs: z.array(slabSchema).describe('In order of time. The last one holds beyond its end'),
  repriceGap: z
    .number()
    .optional()
    .describe(
      'The most that the surface, solved on a finer grid, lay from the smiles, in volatility',
    ),
  meanReversion: z.number().optional().describe('VIX only: the one that it was fitted on'),
  points: z.array(curvePointSchema).optional().describe('VIX only: the curve it was fitted on'),
  forwards: z
    .array(z.object({ t: z.number(), forward: z.number() }))
    .optional()
    .describe("ETPs only: the slices' forwards, between which the ETP drifts at a constant rate"),
  yields: z
    .array(z.object({ t: z.number(), discount: z.number() }))
    .optional()
    .describe('The yield curve that it was fitted on. Absent if the rate is flat'),
});
export type LocalVol = z.infer<typeof localVolSchema>;
