import type { Forward } from '@vixd/chains';
import { markPrice, MINUTE_MS, type Calendar, type TickSnapshot } from '@vixd/market';
import { unavailable, verdictOf, type Assessed, type Curve } from '@vixd/records';
import { fitReversionLevels, lowestLevelShare, type CurveStart } from './reversion-levels.ts';
import type { FitSettings } from './settings.ts';

export interface CurveInputs {
  ticks: TickSnapshot;
  forwards: readonly Forward[];
  calendar: Calendar;
  settings: Pick<FitSettings, 'meanReversion'>;
  /** The last curve, so that k and the source of the spot do not flap between ticks. */
  previous?: Curve;
}

/** Drimus and Farkas's k, and the steps by which it rises. The k needed has no bound near an expiry. */
const MEAN_REVERSIONS = [8, 10, 12, 14, 16, 18, 20];
/** θ must stay above this share of its forward; and above the larger one before k may fall again. */
const [LEVEL_FLOOR, LEVEL_RELEASE] = [0.15, 0.3];
/** The same for how far above the front forward the first θ may lie. */
const [LEVEL_CEILING, CEILING_RELEASE] = [5, 4];
const CLOSE_TO_EXPIRY = 1 / 365;
const STALE_INDEX_MS = 15 * MINUTE_MS;

/** θ(t), exact on every forward, with k and the spot chosen to keep it positive. */
export function fitCurve(inputs: CurveInputs): Assessed<Curve> {
  const { ticks, calendar, settings, previous } = inputs;
  const index = 'VIX' in ticks.indices ? (markPrice(ticks.indices.VIX) ?? null) : null;
  const choices = settings.meanReversion ? [settings.meanReversion] : MEAN_REVERSIONS;
  if (inputs.forwards.length === 0) {
    const verdict = unavailable('There are no VX futures, and no VIX options to imply forwards.');
    const meanReversion = choices[0];
    return { spot: null, spotSource: 'implied', index, meanReversion, points: [], ...verdict };
  }

  const reasons: string[] = [];
  const notes: string[] = [];
  const forwards = reachableForwards(inputs.forwards, reasons);
  const [front] = forwards;
  let doubt = doubtOfIndex(ticks, index, front);
  let start =
    index === null || doubt ? undefined : startAtIndex(index, forwards, choices, previous);
  if (!start) {
    doubt ??= `VIX at ${index?.toFixed(2)} is too far from the front forward for k = ${choices.at(-1)}`;
    const meanReversion = slowestReversion(front.forward, forwards, choices, previous);
    start = { spot: front.forward, meanReversion: meanReversion ?? choices[choices.length - 1] };
    const sentence = `${doubt}, so the model starts from the front forward, ${front.forward.toFixed(2)}.`;
    (index === null ? reasons : notes).push(sentence);
  }
  if (start.meanReversion > choices[0]) {
    notes.push(`k is raised from ${choices[0]} to ${start.meanReversion} to keep theta positive.`);
  }
  if (forwards.some(({ source }) => source === 'parity')) {
    notes.push("Where there is no usable future, the options' parity forward stands in.");
  }

  const levels = fitReversionLevels(start, forwards);
  const closes = previousCloses(ticks, calendar);
  const points = forwards.map(({ expiry, t, forward, source, monthly }, i) => {
    if (levels[i] <= 0) {
      reasons.push(
        `Theta is not positive up to ${expiry}: k = ${start.meanReversion} is too slow.`,
      );
    }
    return { expiry, t, forward, source, theta: levels[i], monthly, previousClose: closes(expiry) };
  });
  const spotSource = doubt ? 'implied' : 'index';
  return { ...start, spotSource, index, points, ...verdictOf(reasons, notes) };
}

function doubtOfIndex(
  ticks: TickSnapshot,
  index: number | null,
  front: Forward,
): string | undefined {
  if (index === null) return 'There is no quote of the VIX index';
  if (ticks.marketTime - ticks.indices.VIX.time > STALE_INDEX_MS) return 'The VIX index is stale';
  return front.t < CLOSE_TO_EXPIRY ? `${front.expiry} settles within a day` : undefined;
}

function startAtIndex(
  spot: number,
  forwards: Forward[],
  choices: number[],
  previous?: Curve,
): CurveStart | undefined {
  const wasImplied = previous?.spotSource === 'implied' && previous.spot !== null;
  const meanReversion = slowestReversion(spot, forwards, choices, previous);
  // A pinned k that fails further out is no fault of the index.
  const start = { spot, meanReversion: meanReversion ?? choices[choices.length - 1] };
  const share = fitReversionLevels(start, [forwards[0]])[0] / forwards[0].forward;
  const atCap = start.meanReversion === choices.at(-1);
  const floor = wasImplied && atCap ? LEVEL_RELEASE : LEVEL_FLOOR;
  return share >= floor && share <= (wasImplied ? CEILING_RELEASE : LEVEL_CEILING)
    ? start
    : undefined;
}

function slowestReversion(
  spot: number,
  forwards: Forward[],
  choices: number[],
  previous?: Curve,
): number | undefined {
  return choices.find((meanReversion) => {
    const floor = meanReversion < (previous?.meanReversion ?? 0) ? LEVEL_RELEASE : LEVEL_FLOOR;
    return lowestLevelShare({ spot, meanReversion }, forwards) >= floor;
  });
}

/** Leaves out forwards that fall faster than any positive θ allows: one of each such pair is wrong. */
function reachableForwards(quoted: readonly Forward[], reasons: string[]): Forward[] {
  const forwards = [...quoted];
  const meanReversion = MEAN_REVERSIONS[MEAN_REVERSIONS.length - 1];
  for (;;) {
    const levels = fitReversionLevels({ spot: forwards[0].forward, meanReversion }, forwards);
    const after = levels.findIndex((level, i) => !(level >= LEVEL_FLOOR * forwards[i].forward));
    if (after < 1) return forwards;
    const others = forwards.filter(
      (_, i) => Math.abs(i - after + 0.5) > 1 && Math.abs(i - after) < 4,
    );
    const strangeness = ({ forward, monthly }: Forward): number =>
      others.reduce((sum, other) => sum + Math.abs(Math.log(forward / other.forward)), 0) +
      (monthly ? 0 : 0.1);
    const wrong =
      strangeness(forwards[after - 1]) > strangeness(forwards[after]) ? after - 1 : after;
    const [{ expiry, forward }] = forwards.splice(wrong, 1);
    reasons.push(
      `The ${expiry} forward, ${forward.toFixed(2)}, is out of line with its neighbours and is left out.`,
    );
  }
}

function previousCloses(
  { closes, marketTime }: TickSnapshot,
  calendar: Calendar,
): (expiry: string) => number | null {
  const date = calendar.previousTradingDay(calendar.tradeDate(marketTime));
  return (expiry) => {
    const quote = closes.settlements[date]?.[expiry] ?? closes.lastFutures[date]?.[expiry];
    return (quote && markPrice(quote)) ?? null;
  };
}
