import type { FamilyWithMembers, Published, RecordSet } from './catalog.ts';
import { smileName, smileOf, verdictOfSlice } from './smile.ts';
import type { JointSlice, Slv } from './slv.ts';

/** One family's records, each with its member: `VXX` for `etp:VXX`. */
export function membersOf<F extends FamilyWithMembers>(
  records: RecordSet,
  family: F,
): [member: string, record: Published<`${F}:${string}`>][] {
  return Object.entries<unknown>(records).flatMap(([name, record]) =>
    record && name.startsWith(`${family}:`)
      ? [[name.slice(family.length + 1), record as Published<`${F}:${string}`>]]
      : [],
  );
}

/** The joint model's slices of one underlying. It has none of one that it does not cover. */
export function jointSlicesOf(
  { VIX, VXX }: Pick<Slv, 'VIX' | 'VXX'>,
  symbol: string,
): JointSlice[] {
  const markets: Partial<Record<string, Slv['VIX']>> = { VIX, VXX };
  return markets[symbol]?.slices ?? [];
}

/** The `smile` records that these `smiles` records hold. */
export function smileRecordsOf(records: RecordSet): RecordSet {
  const cut: RecordSet = {};
  for (const [symbol, record] of membersOf(records, 'smiles')) {
    const { seq, asOf, publishedAt, snapshot, origin } = record;
    for (const slice of record.slices) {
      cut[smileName(symbol, slice)] = {
        ...{ seq, asOf, publishedAt, snapshot, origin },
        ...verdictOfSlice(symbol, record, slice),
        ...smileOf(symbol, slice, Date.parse(asOf)),
      };
    }
  }
  return cut;
}
