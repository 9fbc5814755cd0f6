import { z } from 'zod';

/** The CIR variance's defaults are those of Grasselli, Mazzoran and Pallavicini, section 5.2. */
export const jointSettingsSchema = z.strictObject({
  /** Without one, `slv` is scaled, and spreads and barriers are priced on the whole curve. */
  form: z.enum(['scaled', 'local-correlation', 'curve']).optional(),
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
  variance: z.enum(['cir', 'wishart']).default('cir'),
  wishartSpread: z.number().min(1).max(10).default(4),
  volDecay: z.number().min(0).max(2).optional(),
  curveCorrelation: z.number().min(0.5).max(0.999).optional(),
  search: z.boolean().default(false),
});
export type JointSettings = z.infer<typeof jointSettingsSchema>;

export type FactorForm = 'scaled' | 'local-correlation';

/** The form of `slv`, which always has two factors. */
export function factorFormOf({ form }: JointSettings): FactorForm {
  return form === 'local-correlation' ? form : 'scaled';
}
