import { z } from 'zod';

/** The CIR variance's defaults are those of Grasselli, Mazzoran and Pallavicini, section 5.2. */
export const jointSettingsSchema = z.strictObject({
  form: z.enum(['scaled', 'local-correlation']).default('scaled'),
  paths: z.number().int().min(1024).max(4_000_000).default(32_768),
  seed: z.number().int().default(1),
  threads: z.number().int().min(1).max(32).optional(),
  horizon: z.number().positive().max(2).default(0.5),
  stepRefinement: z.number().int().min(1).max(16).default(1),
  correlation: z.number().min(-1).max(1).default(0.9),
  meanReversion: z.number().min(0).max(20).optional(),
  volOfVol: z.number().min(0).max(3).optional(),
  varianceSpeed: z.number().min(0.1).max(20).default(2.5),
  varianceLevel: z.number().min(0.1).max(10).default(2.5),
  varianceCorrelation: z.number().min(-1).max(1).default(0.75),
  search: z.boolean().default(false),
});
export type JointSettings = z.infer<typeof jointSettingsSchema>;
