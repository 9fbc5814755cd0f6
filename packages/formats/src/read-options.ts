import { EXCHANGE_ZONE, type Calendar, type Instant } from '@vixd/market';
import { IANAZone } from 'luxon';
import { z } from 'zod';
import { looseName } from './cells/cell-text.ts';
import { POSITION_COLUMNS } from './layouts/positions.ts';
import { FIELDS } from './table/columns.ts';

/** A list from repeated flags, or from one variable with commas between its items. */
export const commaList = z.preprocess(
  (value) => (typeof value === 'string' ? value.split(',').map((item) => item.trim()) : value),
  z.array(z.string()),
);

/** In a mapping, the meaning of a column that is not to be read. */
export const IGNORE = 'ignore';

const MEANINGS = [IGNORE, ...FIELDS, ...Object.keys(POSITION_COLUMNS)].map(looseName);

/** The header and the field of each `HEADER=FIELD`. A header may hold an equals sign. */
export function mappedColumns(mapping: readonly string[] = []): [header: string, field: string][] {
  return mapping.map((pair) => {
    const at = pair.lastIndexOf('=');
    return [pair.slice(0, at).trim(), pair.slice(at + 1).trim()];
  });
}

/** What a user can say about files that do not say it themselves. Each has a flag of its name. */
export const fileHintsSchema = z.object({
  asOf: z.string().optional().describe('The quote time of a file that has none'),
  spot: commaList.optional().describe('The spot of a chain that has none: 21.27 or VXX=18.9'),
  underlying: commaList
    .optional()
    .describe('The ticker of a file that names none, or one per file'),
  expiry: commaList.optional().describe('The expiry of a file that names none, or one per file'),
  dateOrder: z.enum(['mdy', 'dmy']).optional().describe('The order of a date like 01/02/2024'),
  decimal: z.enum(['point', 'comma']).optional().describe('The decimal mark'),
  timeZone: z
    .string()
    .refine((name) => IANAZone.isValidZone(name), 'must be a time zone such as Europe/London')
    .optional()
    .describe(`The zone of times that name none, if not ${EXCHANGE_ZONE}`),
  mapping: commaList
    .refine(
      (pairs) => pairs.every((pair) => /\S\s*=\s*\w+$/.test(pair)),
      `must be HEADER=FIELD or HEADER=${IGNORE}, such as Held=quantity`,
    )
    .refine(
      (pairs) => mappedColumns(pairs).every(([, field]) => MEANINGS.includes(looseName(field))),
      `must name a field that vixd knows, such as symbol, quantity, side, expiry, bid or ${IGNORE}`,
    )
    .optional()
    .describe(`What a column holds: Held=quantity, or Notes=${IGNORE}`),
  encoding: z.string().optional().describe('The text encoding of a file that is not Unicode'),
});

export type FileHints = z.infer<typeof fileHintsSchema>;

export interface ReadOptions extends FileHints {
  calendar?: Calendar;
  /** The tickers of a desk's own products, which are inside vixd's markets too. */
  products?: readonly string[];
  /** The files hold past days: tables of daily closes are read too, and a chain needs no spot. */
  isHistory?: boolean;
  /** The only kind of quote that the caller will use. */
  wants?: 'settlement' | 'rate';
  /** The wall clock, for refusing rows that are dated in the future. */
  now?: () => Instant;
  /** Called with the share of the input that has been read, and last with 1. */
  onProgress?: (share: number) => void;
}
