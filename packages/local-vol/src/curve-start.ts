import type { Forward } from '@vixd/chains';
import {
  HOUR_MS,
  markPrice,
  MINUTE_MS,
  tradingTime,
  type Calendar,
  type TickSnapshot,
} from '@vixd/market';
import type { Curve } from '@vixd/records';
import { fitReversionLevels, lowestLevelShare, type CurveStart } from './reversion-levels.ts';

export interface ChosenStart extends CurveStart, Pick<Curve, 'index' | 'spotSource'> {
  reasons: string[];
  notes: string[];
}

/** Drimus and Farkas's k, and the cap: near an expiry the k that is needed has no bound. */
const USUAL_MEAN_REVERSION = 8;
export const MAX_MEAN_REVERSION = 20;
const MEAN_REVERSIONS = [USUAL_MEAN_REVERSION, 10, 12, 14, 16, 18, MAX_MEAN_REVERSION];

/** The limits of θ, as a share of its forward. A choice is undone only inside the narrower ones. */
export const LEVEL_LIMITS = { floor: 0.15, ceiling: 5 };
const RELEASE_LIMITS = { floor: 0.3, ceiling: 4 };

const CLOSE_TO_EXPIRY = 1 / 365;
const STALE_INDEX_MS = 15 * MINUTE_MS;
/** The index's last quote ages out of the snapshot at night. This long after its close, none is due. */
const INDEX_ASLEEP_MS = 4 * HOUR_MS;

/** The spot and the lowest k that keep θ positive. `previous` keeps both from flapping between ticks. */
export function chooseStart(
  ticks: TickSnapshot,
  forwards: Forward[],
  { calendar, pinned, previous }: { calendar: Calendar; pinned?: number; previous?: Curve },
): ChosenStart {
  const [front] = forwards;
  const index = indexLevel(ticks);
  const choices = pinned === undefined ? MEAN_REVERSIONS : [pinned];
  const cap = pinned ?? MAX_MEAN_REVERSION;
  const startFrom = (spot: number): CurveStart => {
    const suffices = (meanReversion: number): boolean => {
      const { floor } =
        meanReversion < (previous?.meanReversion ?? 0) ? RELEASE_LIMITS : LEVEL_LIMITS;
      return lowestLevelShare({ spot, meanReversion }, forwards) >= floor;
    };
    return { spot, meanReversion: choices.find(suffices) ?? cap };
  };
  const fromFront = (cause: string, isFault: boolean): ChosenStart => {
    const start = startFrom(front.forward);
    const said = [
      `${cause}, so the model starts from the front forward, ${front.forward.toFixed(2)}.`,
    ];
    const notes = [...(isFault ? [] : said), ...raised(start, choices)];
    return { ...start, spotSource: 'implied', index, reasons: isFault ? said : [], notes };
  };

  if (index === null) {
    const lately = [ticks.marketTime - INDEX_ASLEEP_MS, ticks.marketTime] as const;
    const isDue = tradingTime(calendar, 'index', lately).regularMs > 0;
    return fromFront('There is no quote of the VIX index', isDue);
  }
  if (ticks.marketTime - ticks.indices.VIX.time > STALE_INDEX_MS)
    return fromFront('The VIX index is stale', false);
  if (front.t < CLOSE_TO_EXPIRY) return fromFront(`${front.expiry} settles within a day`, false);
  const start = startFrom(index);
  if (!reachesFront(start, front, cap, previous)) {
    return fromFront(
      `VIX at ${index.toFixed(2)} is too far from ${front.expiry} for k = ${start.meanReversion}`,
      pinned !== undefined,
    );
  }
  return { ...start, spotSource: 'index', index, reasons: [], notes: raised(start, choices) };
}

/** What a curve with no forwards still knows. */
export function noStart(ticks: TickSnapshot, pinned?: number): Omit<Curve, 'points'> {
  const meanReversion = pinned ?? USUAL_MEAN_REVERSION;
  return { spot: null, spotSource: 'implied', index: indexLevel(ticks), meanReversion };
}

function indexLevel({ indices }: TickSnapshot): number | null {
  return markPrice(indices.VIX ?? {}) ?? null;
}

function reachesFront(start: CurveStart, front: Forward, cap: number, previous?: Curve): boolean {
  const share = fitReversionLevels(start, [front])[0] / front.forward;
  const wasImplied = previous?.spotSource === 'implied' && previous.spot !== null;
  const { floor } = wasImplied && start.meanReversion === cap ? RELEASE_LIMITS : LEVEL_LIMITS;
  const { ceiling } = wasImplied ? RELEASE_LIMITS : LEVEL_LIMITS;
  return share >= floor && share <= ceiling;
}

function raised({ meanReversion }: CurveStart, [lowest]: number[]): string[] {
  return meanReversion > lowest
    ? [`k is raised from ${lowest} to ${meanReversion} to keep theta positive.`]
    : [];
}
