import { z } from 'zod';
import { fittedQuoteSchema, sliceSchema } from './smiles.ts';

const jointSliceSchema = sliceSchema.extend({
  quotes: z.array(fittedQuoteSchema.extend({ standardError: z.number() })),
});
export type JointSlice = z.infer<typeof jointSliceSchema>;

const jointMarketSchema = z.object({ slices: z.array(jointSliceSchema) });

export const slvSchema = z.object({
  fitMs: z.number(),
  paths: z.number().int(),
  parameters: z.record(z.string(), z.union([z.number(), z.string()])),
  VIX: jointMarketSchema,
  VXX: jointMarketSchema,
});
export type Slv = z.infer<typeof slvSchema>;
