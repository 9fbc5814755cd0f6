import {
  isTwoSided,
  markPrice,
  MINUTE_MS,
  VX_FUTURE,
  yearsBetween,
  type Calendar,
  type FutureQuote,
  type IsoDate,
  type TickSnapshot,
} from '@vixd/market';
import type { ParityForward } from './parity.ts';

/** The forward level of VIX for one expiry. */
export interface Forward {
  expiry: IsoDate;
  t: number;
  forward: number;
  source: 'future' | 'parity';
  monthly: boolean;
  /** The future's market, or the band that parity allows. */
  bid?: number;
  ask?: number;
}

export interface ForwardInputs {
  ticks: TickSnapshot;
  parity: readonly ParityForward[];
  calendar: Calendar;
}

/** A future that is this much older than its options' quotes no longer leads them. */
const STALE_FUTURE_MS = 5 * MINUTE_MS;

/** Forwards for the tick lane. Futures lead options, so a fresh monthly future always stands. */
export function forwardCurve(inputs: ForwardInputs): Forward[] {
  return mergeForwards(inputs, true);
}

/** Forwards for a fit. A smile sits on its options' own forward, even while they lag the future. */
export function optionForwards(inputs: ForwardInputs): Forward[] {
  return mergeForwards(inputs, false);
}

function mergeForwards(
  { ticks, parity, calendar }: ForwardInputs,
  futuresLead: boolean,
): Forward[] {
  const futures = new Map(ticks.futures.map((future) => [future.expiry, future]));
  const implied = new Map(parity.map((point) => [point.expiry, point]));
  const forwards: Forward[] = [];
  for (const expiry of [...new Set([...futures.keys(), ...implied.keys()])].sort()) {
    const t = yearsBetween(ticks.marketTime, VX_FUTURE.settlesAt(expiry));
    if (t <= 0) continue;
    const monthly = calendar.isMonthlyExpiry(expiry);
    const [future, options] = [futures.get(expiry), implied.get(expiry)];
    const price = future && markPrice(future);

    if (future && price !== undefined) {
      const isReal = monthly || !isPlaceholder(future, ticks.futures, calendar);
      const leads = futuresLead && monthly && future.time >= (options?.time ?? 0) - STALE_FUTURE_MS;
      // One strike alone may be the quote that is wrong, so it cannot overrule a future.
      const stands =
        isReal && (leads || !options || options.strikes < 2 || isWithin(price, options));
      if (stands) {
        const market = isTwoSided(future) && { bid: future.bid, ask: future.ask };
        forwards.push({ expiry, t, forward: price, source: 'future', monthly, ...market });
        continue;
      }
    }
    if (options) {
      const { forward, bid, ask } = options;
      forwards.push({ expiry, t, forward, source: 'parity', monthly, bid, ask });
    }
  }
  return forwards;
}

function isWithin(price: number, { bid, ask }: ParityForward): boolean {
  return price >= bid && price <= ask;
}

/** The exchange gives a weekly future that has not traded the price of a monthly one. */
function isPlaceholder(weekly: FutureQuote, futures: FutureQuote[], calendar: Calendar): boolean {
  return (
    !isTwoSided(weekly) &&
    futures.some((other) => other.last === weekly.last && calendar.isMonthlyExpiry(other.expiry))
  );
}
