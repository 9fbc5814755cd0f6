import type { Published, RecordSet } from '@vixd/records';

/** A family's records in order of name, but for `first`, which leads. */
export function membersOf<Family extends 'etp' | 'risk'>(
  records: RecordSet,
  family: Family,
  first: string,
): Published<`${Family}:${string}`>[] {
  const rank = (name: string): number => (name === `${family}:${first}` ? 0 : 1);
  return Object.entries<unknown>(records)
    .filter(([name]) => name.startsWith(`${family}:`))
    .sort(([a], [b]) => rank(a) - rank(b) || a.localeCompare(b))
    .map(([, record]) => record as Published<`${Family}:${string}`>);
}
