import {
  markDegraded,
  markStale,
  unavailable,
  verdictOf,
  withDelayOf,
  type Assessed,
  type EdgeRanking,
  type RankedQuote,
  type RankingOrder,
  type RecordSet,
  type Verdict,
} from '@vixd/records';
import { standingOf, type QuotedExpiry } from './expiries.ts';
import { actionOf, judgeQuotes, leftOutFitOf } from './judge.ts';

export interface RankingOptions {
  order: RankingOrder;
  /** The most quotes to list. The counts are of them all. */
  limit: number;
}

const STATUSES = ['ok', 'degraded', 'stale', 'unavailable'];

/** The quotes of these expiries that are worth buying or selling against their neighbours. */
export function rankEdges(
  expiries: readonly QuotedExpiry[],
  records: RecordSet,
  { order, limit }: RankingOptions,
): Assessed<EdgeRanking> {
  const counts = { quoted: 0, judged: 0, found: 0, ok: 0, amongStale: 0 };
  const found = expiries.flatMap((one): RankedQuote[] => {
    const { symbol, root, expiry } = one.name;
    const picked = [];
    for (const [quote, leftOut] of leftOutFitOf(one).prices) {
      counts.quoted++;
      if (typeof leftOut === 'string') continue;
      counts.judged++;
      if (actionOf(quote, leftOut)) picked.push(quote);
    }
    if (picked.length === 0) return [];
    const judged = judgeQuotes(one, picked, standingOf(one, records));
    return judged.map((quote) => ({ symbol, root, expiry, ...one.source, ...quote }));
  });
  counts.found = found.length;
  counts.ok = found.filter(({ status }) => status === 'ok').length;
  counts.amongStale = found.filter(({ isAmongStale }) => isAmongStale).length;
  found.sort(
    (a, b) =>
      STATUSES.indexOf(a.status) - STATUSES.indexOf(b.status) ||
      Number(a.isAmongStale) - Number(b.isAmongStale) ||
      (b[order] ?? 0) - (a[order] ?? 0),
  );
  return { order, counts, quotes: found.slice(0, limit), ...verdictOfAll(expiries, records) };
}

/** No better than any of the smiles, since a quote may be missing from the list for their fault. */
function verdictOfAll(expiries: readonly QuotedExpiry[], records: RecordSet): Verdict {
  if (expiries.length === 0) return unavailable('No options are quoted and fitted.');
  const names = [...new Set(expiries.map(({ name }) => `smiles:${name.symbol}` as const))];
  const smiles = names.map((name) => records[name]);
  const reasons = smiles.flatMap((record, place) =>
    record && record.status !== 'ok' ? `${names[place]}: ${record.reasons[0]}` : [],
  );
  const mark = smiles.every((record) => record?.status === 'stale') ? markStale : markDegraded;
  return withDelayOf(mark(verdictOf([]), ...reasons), smiles);
}
