import { historySettings } from '@vixd/desk';
import { commaList } from '@vixd/formats';
import { FIT_GROUPS, listOf, OPTION_SPECS } from '@vixd/market';
import { setting } from '@vixd/service';
import { z } from 'zod';

const [KNOWN, CORE] = [OPTION_SPECS, FIT_GROUPS.core].map((specs) =>
  specs.map(({ symbol }) => symbol),
);

const underlyings = commaList
  .transform((names) => names.map((name) => name.toUpperCase()))
  .refine(
    (names) => names.length > 0 && names.every((name) => KNOWN.includes(name)),
    `must be some of ${KNOWN.join(', ')}`,
  )
  .refine(
    (names) => new Set(CORE.map((symbol) => names.includes(symbol))).size === 1,
    `must name both of ${listOf(CORE)} or neither, since they are fitted together`,
  );

export const calibratorSettings = z.object({
  ...historySettings.shape,
  /** The files that the feed replays. They may hold simulated quotes, which do not say that they end. */
  replay: z.union([z.string(), z.array(z.string())]).optional(),
  /** Wall time without an accepted quote, after which every record is stale. */
  staleAfterSeconds: setting.positive.default(30),
  /** The underlyings that this process fits. All of them by default. */
  underlyings: underlyings.optional(),
  /** The threads that the products other than VXX are spread over. */
  productThreads: setting.count.default(1),
  /** The least time between the starts of two surface fits. */
  fitIntervalMs: setting.positive.default(200),
  /** The same for the products other than VXX, */
  productFitIntervalMs: setting.positive.default(1000),
  /** and for SPX, whose records are megabytes. */
  spxFitIntervalMs: setting.positive.default(3000),
  /** The least time between two requests for a joint calibration. */
  jointIntervalSeconds: setting.positive.default(2),
  /** While quotes change, a joint calibration that still fits is repeated this often. */
  jointRefreshSeconds: setting.positive.default(60),
  /** While quotes change, the comparison models are calibrated this often. */
  modelsIntervalSeconds: setting.positive.default(60),
});
export type CalibratorSettings = z.infer<typeof calibratorSettings> & {
  /** Of a replay in this process. Its silence is then no fault, and its records still stand. */
  isPaused?: () => boolean;
};
