import { z } from 'zod';

export const analyticsSchema = z.object({
  vvix: z.number().nullable().describe('In points'),
});
export type Analytics = z.infer<typeof analyticsSchema>;
