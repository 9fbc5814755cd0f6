import { commaList, fileHintsSchema } from '@vixd/formats';
import type { Calendar } from '@vixd/market';
import { kafkaSettings } from '@vixd/quote-log';
import { setting, type ServiceContext } from '@vixd/service';
import { DEFAULT_SPX_CONTRACTS, REGIMES, SPX_CONTRACTS, UNDERLYINGS } from '@vixd/simulator';
import { DELAY_CHOICES } from '@vixd/sources';
import { z } from 'zod';

const speed = z.union([z.literal('max'), setting.positive], 'must be a number above zero, or max');

const underlyings = commaList
  .transform((names) => names.map((name) => name.toUpperCase()))
  .transform((names) => (names.join() === 'ALL' ? UNDERLYINGS : names))
  .refine(
    (names) => names.every((name) => UNDERLYINGS.includes(name)),
    `must be all, or some of ${UNDERLYINGS.join(', ')}`,
  );
const { fewest, most } = SPX_CONTRACTS;
const chainSize = `must be a number from ${fewest} to ${most}`;

export const feedSettings = z.object({
  ...kafkaSettings.shape,
  ...fileHintsSchema.shape,
  feed: commaList.optional().describe('The live sources to run'),
  watch: commaList.optional().describe('Folders whose files are read as they come'),
  feedQuotes: z.enum(DELAY_CHOICES, 'must be auto, live or delayed').default('auto'),
  replay: commaList
    .optional()
    .describe('The files to replay. With no files or sources, the market is simulated'),
  replayDay: z.iso.date('must be a date as YYYY-MM-DD').optional().describe("An archive's day"),
  speed: speed.default(60).describe('Market seconds replayed in each second'),
  regime: z.enum(REGIMES, `must be ${REGIMES.join(' or ')}`).default('calm'),
  seed: z.coerce.number('must be a number').int('must be whole').default(1),
  simulatedOptions: underlyings.default(UNDERLYINGS).describe('Whose options are simulated'),
  simulatedSpxContracts: z.coerce
    .number(chainSize)
    .min(fewest, chainSize)
    .max(most, chainSize)
    .default(DEFAULT_SPX_CONTRACTS),
});

/** The calendar places the simulated expiries, and the symbols in files. */
export type FeedContext = ServiceContext & { calendar: Calendar };

export type FeedSettings = z.infer<typeof feedSettings>;
