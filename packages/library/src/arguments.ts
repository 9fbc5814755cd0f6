// JavaScript callers have no compiler, and a wrong argument would give a wrong price with no error.
import type { Right } from '@vixd/market';

const RIGHTS = new Map<string, Right>([
  ['c', 'C'],
  ['call', 'C'],
  ['p', 'P'],
  ['put', 'P'],
]);

const RANGES = {
  any: { holds: () => true, words: 'a finite number' },
  notNegative: { holds: (value: number) => value >= 0, words: 'a number of zero or more' },
  positive: { holds: (value: number) => value > 0, words: 'a number above zero' },
};

export function rightOf(given: unknown): Right {
  const right = typeof given === 'string' ? RIGHTS.get(given.trim().toLowerCase()) : undefined;
  if (right) return right;
  throw new RangeError(`right must be 'C', 'P', 'call' or 'put', not ${shown(given)}`);
}

/** Digits in a string, as a CSV reader gives them, count as their number. */
export function numberOf(field: string, given: unknown, range: keyof typeof RANGES): number {
  const value = typeof given === 'string' && given.trim() !== '' ? Number(given) : given;
  const { holds, words } = RANGES[range];
  if (typeof value === 'number' && Number.isFinite(value) && holds(value)) return value;
  throw new RangeError(`${field} must be ${words}, not ${shown(given)}`);
}

function shown(given: unknown): string {
  return typeof given === 'string' ? `'${given}'` : String(given);
}
