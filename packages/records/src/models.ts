import { z } from 'zod';

export const modelsSchema = z.object({
  models: z.array(z.object({ name: z.string(), fitMs: z.number() })),
});
export type Models = z.infer<typeof modelsSchema>;
