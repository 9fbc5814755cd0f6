import type { MarketInputs, UnderlyingMeasures, VolatilityIndex } from '@vixd/analytics';
import { isoTime, listOf, MINUTE_MS, type Instant } from '@vixd/market';
import type { Analytics, InputStanding, Status } from '@vixd/records';

/** What a group that is fitted apart gives to the `analytics` record. Plain data. */
export interface ApartMeasures {
  marketTime: Instant;
  underlyings: Record<string, UnderlyingMeasures & { status: Status }>;
  vix?: VolatilityIndex & InputStanding;
}

export interface JoinedMeasures
  extends Pick<MarketInputs, 'apart'>, Pick<ApartMeasures, 'vix'>, Pick<Analytics, 'fittedApart'> {
  notes: string[];
}

/** A group's fit follows the market by seconds, unless market time has just leapt. */
const OLDEST_MS = 5 * MINUTE_MS;

/**
 * One thin product must not put VVIX in doubt all day. So each underlying's status stands beside its
 * measures, and those that are old are left out.
 */
export function joinMeasures(
  groups: readonly ApartMeasures[],
  marketTime: Instant,
): JoinedMeasures {
  const joined: JoinedMeasures = { notes: [] };
  const named: Partial<Record<Status, string[]>> = {};
  for (const group of groups) {
    const isOld = Math.abs(marketTime - group.marketTime) > OLDEST_MS;
    if (group.vix && !isOld) joined.vix = group.vix;
    for (const [symbol, measures] of Object.entries(group.underlyings)) {
      const status = isOld ? 'stale' : measures.status;
      (joined.fittedApart ??= {})[symbol] = { asOf: isoTime(group.marketTime), status };
      (named[status] ??= []).push(symbol);
      if (status !== 'stale') (joined.apart ??= {})[symbol] = measures;
    }
  }
  if (named.degraded) {
    joined.notes.push(
      `The measures of ${listOf(named.degraded)} rest on degraded smiles, whose records say why.`,
    );
  }
  if (named.stale) {
    joined.notes.push(`The smiles of ${listOf(named.stale)} are stale, so they are not measured.`);
  }
  return joined;
}
