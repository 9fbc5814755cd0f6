import { membersOf, type Published, type RecordSet } from '@vixd/records';
import type { LiveState } from './connection.ts';

/** A family's records in order of name, but for `first`, which leads. */
export function rankedMembers<Family extends 'etp' | 'risk'>(
  records: RecordSet,
  family: Family,
  first: string,
): Published<`${Family}:${string}`>[] {
  const rank = (member: string): number => (member === first ? 0 : 1);
  return membersOf(records, family)
    .sort(([a], [b]) => rank(a) - rank(b) || a.localeCompare(b))
    .map(([, record]) => record);
}

/** Each has a smile panel of its own, whether it is published or not. */
export const CORE_UNDERLYINGS = ['VIX', 'VXX'];

/** The most traded come first. SPX is last, so that a panel never starts on its large records. */
const RANKS = [...CORE_UNDERLYINGS, 'UVXY', 'SVXY', 'UVIX', 'SVIX', 'VIXY', 'VXZ', 'VIXM', 'SPX'];

/** The underlyings that have a record of this family, with any that have figures first. */
export function underlyingsOf(
  { envelopes }: LiveState,
  family: 'smiles' | 'local-vol' | 'relative-value',
): string[] {
  const lacks = (symbol: string): number =>
    Number(envelopes[`${family}:${symbol}`]?.status === 'unavailable');
  const rank = (symbol: string): number => RANKS.indexOf(symbol) + 1 || RANKS.length - 0.5;
  return Object.keys(envelopes)
    .filter((name) => name.startsWith(`${family}:`))
    .map((name) => name.slice(family.length + 1))
    .sort((a, b) => lacks(a) - lacks(b) || rank(a) - rank(b) || a.localeCompare(b));
}
