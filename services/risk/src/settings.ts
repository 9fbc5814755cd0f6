import { fileHintsSchema } from '@vixd/formats';
import { setting } from '@vixd/service';
import { z } from 'zod';

export const riskSettings = z.object({
  ...fileHintsSchema.pick({ decimal: true, dateOrder: true, encoding: true }).shape,
  /** A file of positions, which is read again whenever it changes. */
  positions: z.string().optional(),
  /** VX settlement files, a file or a folder. They make value at risk historical. */
  settlements: z.string().optional(),
  /** The books that this process answers for, with commas between. All of them by default. */
  books: z.string().optional(),
  /** Whether to show a made-up book while there are no positions. */
  sampleBook: setting.flag.default(false),
  /** The time from one run of scenarios and value at risk to the next. */
  stressSeconds: setting.positive.default(10),
});
export type RiskSettings = z.infer<typeof riskSettings>;

export function chosenBooks({ books }: RiskSettings): string[] | undefined {
  const names = (books ?? '').split(',').flatMap((name) => name.trim() || []);
  return names.length === 0 ? undefined : [...new Set(names)].sort();
}
