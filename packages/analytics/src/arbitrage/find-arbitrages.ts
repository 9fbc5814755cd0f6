import { listExpiries, quotesOf } from '@vixd/chains';
import { hasQuotedRate, type OptionSpec, type Snapshot, type Tenor } from '@vixd/market';
import type { Arbitrage } from '@vixd/records';
import { findButterflies } from './butterflies.ts';
import {
  findAmericanCalendars,
  findRevertingCalendars,
  type RevertingMarket,
} from './calendars.ts';
import { simultaneity } from './moments.ts';
import { findParityBreaks } from './parity.ts';
import { findSpreads } from './spreads.ts';
import {
  describeTrade,
  withoutOverlaps,
  type Funding,
  type QuotedExpiry,
  type Trade,
} from './trade.ts';

/**
 * Nobody funds at exactly the bill rate, so a trade must profit at any rate this near it. With no
 * rate event the margin is wider, or every wide box would pass for an arbitrage.
 */
const RATE_MARGIN = { event: 0.01, configured: 0.06 };

/** Model-free ones first, then by profit. */
export function byMerit(a: Arbitrage, b: Arbitrage): number {
  return Number(a.meanReversion !== null) - Number(b.meanReversion !== null) || b.profit - a.profit;
}

/** The static arbitrages at the quoted bids and asks. Those between VIX expiries need `dynamics`. */
export function findArbitrages(
  snapshot: Snapshot,
  spec: OptionSpec,
  dynamics?: RevertingMarket,
): Arbitrage[] {
  const chains = listExpiries(snapshot, spec).map((listed): QuotedExpiry => ({
    ...listed,
    calls: quotesOf(listed, 'call'),
    puts: quotesOf(listed, 'put'),
  }));
  const calendars = [
    ...(spec.forward === 'future' && dynamics ? findRevertingCalendars(chains, dynamics) : []),
    ...(spec.exercise === 'american' ? findAmericanCalendars(chains) : []),
  ];
  const isOfOneMoment = simultaneity(snapshot, chains);
  return [...chains.flatMap((chain) => withinExpiry(snapshot, spec, chain)), calendars]
    .flatMap((trades) => withoutOverlaps(trades.filter(isOfOneMoment)))
    .map((one) => describeTrade(spec.symbol, one));
}

/** One list for each kind of trade. */
function withinExpiry(snapshot: Snapshot, spec: OptionSpec, chain: QuotedExpiry): Trade[][] {
  const isAmerican = spec.exercise === 'american';
  const funding = fundingOf(chain, RATE_MARGIN[hasQuotedRate(snapshot) ? 'event' : 'configured']);
  const underlying =
    spec.forward === 'carry'
      ? snapshot.etps[spec.symbol]
      : snapshot.futures.find(({ expiry }) => expiry === chain.expiry);
  const rights = [chain.calls, chain.puts];
  return [
    findParityBreaks({ chain, funding, isAmerican, underlying }),
    rights.flatMap((quotes) => findSpreads(quotes, isAmerican ? 1 : funding.paid)),
    rights.flatMap(findButterflies),
  ];
}

/** The margin does not take a positive rate below zero. */
function fundingOf({ t, discount }: Tenor, margin: number): Funding {
  const spread = Math.exp(margin * t);
  return { received: discount / spread, paid: Math.min(discount * spread, Math.max(discount, 1)) };
}
