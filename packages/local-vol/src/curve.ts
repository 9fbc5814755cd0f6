import type { Forward } from '@vixd/chains';
import {
  markPrice,
  previousCloses,
  VX_FUTURE,
  type Calendar,
  type TickSnapshot,
} from '@vixd/market';
import { unavailable, verdictOf, type Assessed, type Curve } from '@vixd/records';
import { chooseStart, LEVEL_LIMITS, MAX_MEAN_REVERSION, noStart } from './curve-start.ts';
import { fitReversionLevels } from './reversion-levels.ts';
import type { FitSettings } from './settings.ts';

export interface CurveInputs {
  ticks: TickSnapshot;
  forwards: readonly Forward[];
  calendar: Calendar;
  settings: Pick<FitSettings, 'meanReversion'>;
  /** The last curve, so that k and the source of the spot do not flap between ticks. */
  previous?: Curve;
}

/** When a weekly and a monthly forward are about as strange, the weekly is the one to doubt. */
const WEEKLY_HANDICAP = 0.1;

/** θ(t), exact on every forward, with k and the spot chosen to keep it positive. */
export function fitCurve(inputs: CurveInputs): Assessed<Curve> {
  const { ticks, calendar, previous } = inputs;
  const pinned = inputs.settings.meanReversion;
  if (inputs.forwards.length === 0) {
    const verdict = unavailable('There are no VX futures, and no VIX options to imply forwards.');
    return { ...noStart(ticks, pinned), points: [], ...settledToday(ticks, calendar), ...verdict };
  }

  const forwards = reachableForwards(inputs.forwards);
  const { reasons, notes, ...start } = chooseStart(ticks, forwards, { calendar, pinned, previous });
  const levels = fitReversionLevels(start, forwards);
  const closeOf = previousCloses(ticks, calendar);
  const points = forwards.map(({ expiry, t, forward, source, monthly, bid, ask }, i) => {
    return {
      expiry,
      t,
      forward,
      source,
      theta: levels[i],
      monthly,
      previousClose: closeOf(expiry),
      ...(source === 'future' && bid !== undefined && { bid, ask }),
    };
  });

  reasons.push(...inputs.forwards.filter((one) => !forwards.includes(one)).map(describeLeftOut));
  for (const { expiry } of points.filter(({ theta }) => theta <= 0)) {
    reasons.push(`Theta is not positive up to ${expiry}: k = ${start.meanReversion} is too slow.`);
  }
  if (points.some(({ source }) => source === 'parity')) {
    notes.push("Where there is no usable future, the options' parity forward stands in.");
  }
  return { ...start, points, ...settledToday(ticks, calendar), ...verdictOf(reasons, notes) };
}

export function describeLeftOut({ expiry, forward }: Pick<Forward, 'expiry' | 'forward'>): string {
  return `The ${expiry} forward, ${forward.toFixed(2)}, is out of line with its neighbours and is left out.`;
}

/** Leaves out forwards that fall faster than any positive θ allows: one of each such pair is wrong. */
function reachableForwards(quoted: readonly Forward[]): Forward[] {
  const forwards = [...quoted];
  for (;;) {
    const start = { spot: forwards[0].forward, meanReversion: MAX_MEAN_REVERSION };
    const late = fitReversionLevels(start, forwards).findIndex(
      (level, i) => !(level >= LEVEL_LIMITS.floor * forwards[i].forward),
    );
    if (late < 1) return forwards;
    const early = late - 1;
    const neighbours = [
      ...forwards.slice(0, early).slice(-2),
      ...forwards.slice(late + 1, late + 3),
    ];
    const strangeness = ({ forward, monthly }: Forward): number =>
      neighbours.reduce(
        (sum, other) => sum + Math.abs(Math.log(forward / other.forward)),
        monthly ? 0 : WEEKLY_HANDICAP,
      );
    forwards.splice(strangeness(forwards[early]) > strangeness(forwards[late]) ? early : late, 1);
  }
}

/** A settlement that is dated on its future's expiry is the final one. */
function settledToday(ticks: TickSnapshot, calendar: Calendar): Pick<Curve, 'settled'> {
  const expiry = calendar.tradeDate(ticks.marketTime);
  const final = ticks.closes.settlements[expiry]?.[expiry]?.last;
  const quote = ticks.settledFutures?.find((future) => future.expiry === expiry);
  const price = final ?? (quote && markPrice(quote));
  if (price === undefined || ticks.marketTime < VX_FUTURE.settlesAt(expiry)) return {};
  const previousClose = previousCloses(ticks, calendar)(expiry);
  return { settled: { expiry, price, final: final !== undefined, previousClose } };
}
