import { fieldsOf, type Point } from '@vixd/archive';
import { EXCHANGE_ZONE, type Instant } from '@vixd/market';
import type { Published } from '@vixd/records';
import { textTable } from '../text-table.ts';

const MOST_FIELDS_SHOWN = 60;
const SHOWN_APART = /^(seq|asOf|publishedAt|status|snapshot|origin|lease|reasons|notes)(\.|$)/;

let clock: Intl.DateTimeFormat | undefined;

/** As `2026-09-10 10:30:00`, in New York. */
export function marketClock(time: Instant): string {
  clock ??= new Intl.DateTimeFormat('sv', {
    timeZone: EXCHANGE_ZONE,
    dateStyle: 'short',
    timeStyle: 'medium',
  });
  return clock.format(time);
}

/** Every value in a record, under the path by which a series asks for it. */
export function recordFields(record: Published): { field: string; value: unknown }[] {
  return fieldsOf(record).map(([field, value]) => ({ field, value }));
}

export function recordReport(name: string, record: Published): string[] {
  const { asOf, publishedAt, status, origin, reasons, notes } = record;
  const depth = ({ field }: { field: string }): number => field.split('.').length;
  const fields = recordFields(record).filter(({ field }) => !SHOWN_APART.test(field));
  const shown = fields.toSorted((a, b) => depth(a) - depth(b)).slice(0, MOST_FIELDS_SHOWN);
  const hidden = fields.length - shown.length;
  return [
    `${name} at ${marketClock(Date.parse(asOf))} New York: ${status} (${origin}, published ${publishedAt})`,
    ...[...reasons, ...notes].map((line) => `  ${line}`),
    '',
    ...textTable(
      [
        { title: 'Field', cell: ({ field }) => field, align: 'left' },
        { title: 'Value', cell: ({ value }) => spelled(value), align: 'left' },
      ],
      shown,
    ),
    ...(hidden > 0 ? [`  and ${hidden} more, which --json and --csv print`] : []),
  ];
}

export function seriesReport(figure: string, points: readonly Point[]): string[] {
  return textTable(
    [
      { title: 'New York', cell: ({ asOf }) => marketClock(Date.parse(asOf)), align: 'left' },
      { title: figure, cell: ({ value }) => spelled(value) },
      { title: 'Status', cell: ({ status }) => status, align: 'left' },
    ],
    points,
  );
}

function spelled(value: unknown): string {
  if (typeof value === 'number' && !Number.isInteger(value))
    return `${Number(value.toPrecision(7))}`;
  return value === null ? '-' : `${value as string}`;
}
