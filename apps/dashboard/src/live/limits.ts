import type { LimitUse, RecordName, Risk } from '@vixd/records';
import { LIMIT_FIELDS, type LiveState } from './connection.ts';

type Limits = Partial<Pick<Risk, (typeof LIMIT_FIELDS)[number]>>;
type Named = Pick<LimitUse, 'limit' | 'subject'>;

const keyOf = ({ limit, subject }: Named): string => JSON.stringify([limit, subject]);

/** Several records can hold one limit on the market. The last of them counts. */
function distinct<One extends Named>(limits: One[]): One[] {
  return [...new Map(limits.map((one) => [keyOf(one), one])).values()];
}

function holdersIn({ envelopes }: LiveState): RecordName[] {
  const books = Object.keys(envelopes).filter((name) => name.startsWith('risk:'));
  return [...(books.sort() as RecordName[]), 'alerts'];
}

function limitsOf(record: object | undefined): LimitUse[] {
  return LIMIT_FIELDS.flatMap((field) => (record as Limits | undefined)?.[field] ?? []);
}

export interface LimitStanding {
  /** Every book's and the market's. */
  all: LimitUse[];
  breached: Named[];
  /** Those that cannot be said to have passed. */
  unknown: Named[];
  /** Whether some of this is from a record that is no longer updated. */
  isStale: boolean;
}

export function limitStanding(live: LiveState): LimitStanding {
  const holders = holdersIn(live).map((name) => live.envelopes[name]);
  const all = distinct(holders.flatMap(limitsOf));
  const active = live.records.alerts?.active ?? [];
  const breached = distinct<Named>([...active, ...all.filter((use) => use.breached)]);
  const keys = new Set(breached.map(keyOf));
  const isLapsed = holders.some((record) => record?.status === 'stale');
  return {
    all,
    breached,
    unknown: all.filter((use) => use.unknown !== undefined && !keys.has(keyOf(use))),
    isStale: isLapsed && all.length + breached.length > 0,
  };
}
