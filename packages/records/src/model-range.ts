import { z } from 'zod';
import { time } from './envelope.ts';

const ends = { low: z.number(), high: z.number() };

/** How far a figure moves over the calibrations that fit the same quotes. */
export const modelRangeSchema = z.object({
  asOf: time.describe('The market time of those calibrations'),
  ...ends,
  parameter: z.string().describe('The setting that matters most'),
  parameters: z
    .array(z.object({ parameter: z.string(), flag: z.string(), ...ends }))
    .describe('The figure at the ends of each setting, widest first'),
  calibrations: z.number().int().describe('Those that fit, and are counted'),
  rejected: z.number().int().describe('Those that do not fit the quotes'),
});
export type ModelRange = z.infer<typeof modelRangeSchema>;
