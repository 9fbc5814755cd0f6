import { z } from 'zod';

export const fitSettingsSchema = z.strictObject({
  meanReversion: z
    .number()
    .positive()
    .max(50)
    .optional()
    .describe('Pins k, per year. Otherwise it is 8, and raised when theta needs it'),
  method: z
    .enum(['direct', 'drimus-farkas-1', 'drimus-farkas-2'])
    .default('direct')
    .describe("How the VIX surface is built: fitted directly, or by the paper's Method I or II"),
});
export type FitSettings = z.infer<typeof fitSettingsSchema>;
