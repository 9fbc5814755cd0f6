import {
  MINUTE_MS,
  isoTime,
  markPrice,
  type Calendar,
  type Instant,
  type IndexQuote,
} from '@vixd/market';
import type { Analytics, Assessed, Curve, LocalVol, Smiles, Verdict } from '@vixd/records';
import {
  measureAgainstRealised,
  measureCurve,
  measured,
  measureSurface,
  moverOf,
  RANKED_OPTIONS,
  VIX,
  VVIX,
  type Measured,
} from './measures.ts';
import type { PastFigures, Present } from './past-figures.ts';

export interface ContextRecords {
  curve?: Assessed<Curve>;
  analytics?: Assessed<Analytics>;
  [smiles: `smiles:${string}`]: Assessed<Smiles> | undefined;
  [localVol: `local-vol:${string}`]: Assessed<LocalVol> | undefined;
}

/** The names of those records. */
export const CONTEXT_INPUTS: (keyof ContextRecords)[] = [
  'curve',
  'analytics',
  ...RANKED_OPTIONS.flatMap(({ symbol }) => [`smiles:${symbol}`, `local-vol:${symbol}`] as const),
];

export interface Today extends Present {
  records: ContextRecords;
  indices: Partial<Record<string, IndexQuote>>;
}

type Standing = Pick<Verdict, 'status' | 'reasons'>;
export type PresentFigure = Measured & Standing;

const SOUND: Standing = { status: 'ok', reasons: [] };
const OLD_INDEX_MS = 15 * MINUTE_MS;

/** Today's figures, each no better than the record that it comes from. */
export function presentFigures(
  today: Today,
  { realised }: PastFigures,
  calendar: Calendar,
): PresentFigure[] {
  const { records, marketTime } = today;
  const { curve, analytics } = records;
  const prices = new Map(curve?.points.map(({ expiry, forward }) => [expiry, forward]));
  const ofCurve = standingOf('curve', curve);
  const computed = (symbol: string, level: number | null | undefined): PresentFigure => ({
    ...measured(symbol, 'level', level),
    ...standingOf('analytics', analytics),
  });
  const isIndexFlagged = curve?.flaggedInputs?.some(({ kind }) => kind === 'index');
  const vix = quotedIndex(VIX, today);
  return [
    firstKnown(isIndexFlagged ? { ...vix, ...ofCurve } : vix, computed(VIX, analytics?.vix)),
    firstKnown(computed(VVIX, analytics?.vvix), quotedIndex(VVIX, today)),
    ...measureCurve(prices, calendar, marketTime).map((figure) => ({ ...figure, ...ofCurve })),
    ...RANKED_OPTIONS.flatMap((spec) => {
      const name = `smiles:${spec.symbol}` as const;
      const [smiles, localVol] = [records[name], records[`local-vol:${spec.symbol}`]];
      const surface =
        smiles && localVol ? measureSurface(spec, { smiles, localVol }, calendar) : [];
      const [moved, gap] = measureAgainstRealised(spec, surface, realised.get(moverOf(spec)));
      const standing = standingOf(name, smiles);
      return [
        ...surface.map((figure) => ({ ...figure, ...standing })),
        { ...moved, ...SOUND },
        { ...gap, ...standing },
      ];
    }),
  ];
}

function standingOf(name: string, record: Verdict | undefined): Standing {
  if (!record || record.status === 'ok') return SOUND;
  const { status, reasons } = record;
  return { status, reasons: [`The record ${name} is ${status}. ${reasons[0]}`] };
}

/** An index rests at night, while the market that it measures moves on. */
function quotedIndex(symbol: string, { indices, marketTime }: Today): PresentFigure {
  const quote = indices[symbol];
  const figure = measured(symbol, 'level', quote && markPrice(quote));
  const doubt = quote && doubtOf(quote, marketTime);
  return { ...figure, ...(doubt ? { status: 'degraded', reasons: [doubt] } : SOUND) };
}

function doubtOf({ symbol, time, delaySeconds }: IndexQuote, now: Instant): string | undefined {
  if (now - time > OLD_INDEX_MS) return `${symbol} was last quoted at ${isoTime(time)}.`;
  return delaySeconds ? `The quotes of ${symbol} are delayed.` : undefined;
}

/** The one that the headlines show, unless it has no value. */
function firstKnown(shown: PresentFigure, other: PresentFigure): PresentFigure {
  return shown.value === undefined ? other : shown;
}
