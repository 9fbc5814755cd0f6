import { membersOf, type Published, type RecordSet } from '@vixd/records';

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

/** The underlyings that have a smile panel: VIX and VXX always, and any other that is published. */
export function underlyingsOf(records: RecordSet): string[] {
  return [...new Set(['VIX', 'VXX', ...membersOf(records, 'smiles').map(([symbol]) => symbol)])];
}
