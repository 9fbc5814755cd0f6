import { z } from 'zod';

/** Published only where the underlyings are split between calibrators. */
export const handoverSchema = z.object({
  underlyings: z.array(z.string()).describe('Those that this calibrator fits'),
  findings: z.unknown().describe("What the other calibrators need. Its shape is vixd's own affair"),
});
