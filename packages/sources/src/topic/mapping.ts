import { readConfigFile } from '@vixd/formats/files';
import { InputError } from '@vixd/market';
import { kafkaSettings } from '@vixd/quote-log';
import { checkInput, describeFault, setting } from '@vixd/service';
import { z } from 'zod';

/** A field of the message, with dots for nested ones. */
const path = z.string().min(1);

const pattern = z.string().refine((text) => {
  try {
    return Boolean(new RegExp(text));
  } catch {
    return false;
  }
}, 'must be a regular expression');

const mappingSchema = z.strictObject({
  topic: kafkaSettings.shape.kafkaTopic.unwrap(),
  /** Only messages with these values are quotes. */
  where: z.record(path, z.union([z.string(), z.number(), z.boolean()])).default({}),
  fields: z
    .strictObject({
      symbol: path,
      bid: path.optional(),
      ask: path.optional(),
      last: path.optional(),
      time: path.optional(),
      expiry: path.optional(),
      strike: path.optional(),
      right: path.optional(),
      settlement: path.optional(),
      settlementDate: path.optional(),
    })
    .refine(({ bid, ask }) => !bid === !ask, 'must have both bid and ask, or neither')
    .refine(({ bid, last }) => bid ?? last, 'must have bid and ask, or last')
    .refine(
      ({ strike, right }) => !strike === !right,
      'must have both strike and right, or neither',
    )
    .refine(
      ({ settlement, settlementDate }) => !settlement === !settlementDate,
      'must have both settlement and settlementDate, or neither',
    ),
  /** The first whose `match` is the whole symbol respells it, as `as` with `$1` and so on. */
  symbols: z.array(z.strictObject({ match: pattern, as: z.string() })).default([]),
  /** A side that a message leaves out is unchanged, not gone. */
  partial: z.boolean().default(false),
  /** For prices in whole units, such as cents. */
  divideBy: setting.positive.default(1),
  delaySeconds: z.number().min(0).max(86_400).default(0),
  /** How far back to start, so as to find the quotes that are resting. */
  lookBackMinutes: z.number().min(0).max(1440).default(60),
});
export type Mapping = z.infer<typeof mappingSchema>;

export async function loadMapping(file: string): Promise<Mapping> {
  return checkMapping(await readConfigFile(file, mappingSchema), file);
}

export function checkMapping(value: unknown, file: string): Mapping {
  const checked = checkInput(mappingSchema, value);
  if (!checked.faults) return checked.value;
  const lines = checked.faults.map((fault) =>
    `${file}: ${fault.path.join('.')} ${describeFault(fault)}`.replace('  ', ' '),
  );
  throw new InputError(lines.join('\n'));
}
