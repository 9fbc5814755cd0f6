import { daysBetween, VIX_OPTIONS, VX_FUTURE, type Calendar } from '@vixd/market';
import { instrumentOf, Valuer, type Market, type Terms } from '@vixd/portfolio';
import { nearestStrike, type PastDay } from './past-day.ts';

/** A book as it is set up afresh at one close. */
export interface TestBook {
  name: string;
  group: 'futures' | 'unhedged calls' | 'hedged calls' | 'own';
  holdings: { terms: Terms; quantity: number }[];
}

/** Contracts held in each monthly future, front month first. */
const FUTURES: Record<string, number[]> = {
  'month 1': [1],
  'month 2': [0, 1],
  'month 4': [0, 0, 0, 1],
  'spread 1-2': [1, -1],
  'spread 2-3': [0, 1, -1],
  'spread 4-7': [0, 0, 0, 1, 0, 0, -1],
  'butterfly 1-2-3': [1, -2, 1],
  'butterfly 2-3-4': [0, 1, -2, 1],
};
const CALLS = { 'call at the money': 1, 'call 30% out': 1.3 };
const FEWEST_DAYS_TO_RUN = 15;

/** Outright futures, spreads, butterflies and calls, each long and short. */
export function standardBooks(day: PastDay, market: Market, calendar: Calendar): TestBook[] {
  const expiries = calendar.monthlyExpiriesAfter(day.close.date, 7);
  const futures = Object.entries(FUTURES).map(([name, quantities]): TestBook => {
    const holdings = quantities.flatMap((quantity, rank) =>
      quantity === 0 ? [] : { terms: futureOf(expiries[rank]), quantity },
    );
    return { name, group: 'futures', holdings };
  });
  return [...futures, ...callBooks(day, market)].flatMap(({ name, group, holdings }) => [
    { name: `Long ${name}`, group, holdings },
    {
      name: `Short ${name}`,
      group,
      holdings: holdings.map(({ terms, quantity }) => ({ terms, quantity: -quantity })),
    },
  ]);
}

function callBooks({ close }: PastDay, market: Market): TestBook[] {
  const { symbol, multiplier } = VIX_OPTIONS;
  const calls = close.options.filter(
    (one) =>
      one.symbol === symbol &&
      one.right === 'C' &&
      close.futures.has(one.expiry) &&
      daysBetween(close.date, one.expiry) >= FEWEST_DAYS_TO_RUN,
  );
  const [expiry] = calls.map((one) => one.expiry).sort();
  const chain = calls.filter((one) => one.expiry === expiry);
  return Object.entries(CALLS).flatMap(([name, moneyness]): TestBook[] => {
    const chosen = nearestStrike(chain, moneyness * (close.futures.get(expiry) ?? NaN));
    if (!chosen) return [];
    const terms: Terms = { kind: 'vanilla', symbol, expiry, strike: chosen.strike, right: 'C' };
    const risk = new Valuer(market).riskOf(instrumentOf(terms));
    if ('reason' in risk) return [];
    const call = { terms, quantity: 1 };
    const contracts = (-risk.exposures[0].delta * multiplier) / VX_FUTURE.multiplier;
    const hedge = { terms: futureOf(expiry), quantity: contracts };
    return [
      { name, group: 'unhedged calls', holdings: [call] },
      { name: `${name}, hedged`, group: 'hedged calls', holdings: [call, hedge] },
    ];
  });
}

function futureOf(expiry: string): Terms {
  return { kind: 'future', mini: false, expiry };
}
