import type { Snapshot } from '@vixd/market';
import type { Arbitrage } from '@vixd/records';
import { chainsOf, type Chain } from '../chain.ts';
import { findButterflies } from './butterflies.ts';
import {
  findAmericanCalendars,
  findRevertingCalendars,
  type RevertingMarket,
} from './calendars.ts';
import { findParityBreaks } from './parity.ts';
import { findSpreads } from './spreads.ts';
import { describeTrade, withoutOverlaps, type Funding, type Trade } from './trade.ts';

/**
 * Nobody funds at exactly the bill rate, so a trade must profit at any rate this near it. With no
 * rate event the margin is wider, or every wide box would pass for an arbitrage.
 */
const RATE_MARGIN = { event: 0.01, configured: 0.06 };

/** The static arbitrages at the quoted bids and asks: model-free ones first, then by profit. */
export function findArbitrages(
  snapshot: Snapshot,
  dynamics: Omit<RevertingMarket, 'rate'>,
): Arbitrage[] {
  const [vix, vxx] = [chainsOf(snapshot, 'VIX'), chainsOf(snapshot, 'VXX')];
  const vixTrades = [
    ...vix.flatMap((chain) => withinExpiry(snapshot, chain)),
    ...withoutOverlaps(findRevertingCalendars(vix, { ...dynamics, rate: snapshot.rate })),
  ];
  const vxxTrades = [
    ...vxx.flatMap((chain) => withinExpiry(snapshot, chain)),
    ...withoutOverlaps(findAmericanCalendars(vxx)),
  ];
  const needsModel = ({ meanReversion }: Arbitrage): number => Number(meanReversion !== null);
  return [
    ...vixTrades.map((trade) => describeTrade('VIX', trade)),
    ...vxxTrades.map((trade) => describeTrade('VXX', trade)),
  ].sort((a, b) => needsModel(a) - needsModel(b) || b.profit - a.profit);
}

function withinExpiry(snapshot: Snapshot, chain: Chain): Trade[] {
  const isAmerican = chain.symbol !== 'VIX';
  const funding = fundingOf(snapshot, chain.t);
  const underlying = isAmerican
    ? snapshot.etps[chain.symbol]
    : snapshot.futures.find(({ expiry }) => expiry === chain.expiry);
  const rights = [chain.calls, chain.puts];
  return [
    findParityBreaks({ chain, funding, isAmerican, underlying }),
    rights.flatMap((quotes) => findSpreads(quotes, isAmerican ? 1 : funding.paid)),
    rights.flatMap(findButterflies),
  ].flatMap(withoutOverlaps);
}

function fundingOf({ rate, rateSource }: Snapshot, t: number): Funding {
  const margin = RATE_MARGIN[rateSource];
  const lowest = Math.max(rate - margin, Math.min(rate, 0));
  return { received: Math.exp(-(rate + margin) * t), paid: Math.exp(-lowest * t) };
}
