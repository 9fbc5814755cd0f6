import {
  findOptionSpec,
  isoTime,
  SPX_OPTIONS,
  VIX_OPTIONS,
  type Calendar,
  type Instant,
  type IsoDate,
  type OptionQuote,
  type Snapshot,
} from '@vixd/market';
import {
  withDelayOf,
  withFlaggedInputs,
  type InputStanding,
  type Analytics,
  type Assessed,
  type FlaggedInput,
  type LocalVol,
  type Smiles,
  type Verdict,
} from '@vixd/records';
import type { CheckedTicks } from './checked-ticks.ts';
import { markDelay } from './delay.ts';
import { hasIndexLeft } from './equity-prices.ts';
import { OVERTAKEN_GAP, type ImpliedSpots } from './product-plausibility.ts';
import { firstOfEach, flag, isSame, nameOf, priceOf } from './flags.ts';
import { isRecent } from './readings.ts';
import { silentExpiries, type ExpiryQuoted } from './silence.ts';

export interface Surface {
  smiles: Assessed<Smiles>;
  localVol: Assessed<LocalVol>;
}

export interface SurfaceContext {
  ticks: Snapshot;
  calendar: Calendar;
  checked: CheckedTicks;
}

interface Term {
  expiry: IsoDate;
  root?: string;
  t: number;
  forward: number;
}

/** These move with every tick of the forward, while a far strike can rest all day. */
const QUOTES_NEAR_THE_MONEY = 10;
/** A nearer forward's carry is mostly noise. */
const CARRY_YEARS = { least: 0.08, most: 0.6 };

export function hasBothRights(slices: Smiles['slices']): boolean {
  return slices.some(({ quotes }) =>
    quotes.some(({ strike }, position) => quotes[position - 1]?.strike === strike),
  );
}

/** Where a product's calls and puts put its price. With one right alone they imply none. */
export function impliedSpot(
  symbol: string,
  { smiles: { slices }, localVol: { spot } }: Surface,
  snapshot: Snapshot,
): ImpliedSpots[string] {
  if (spot === null || !hasBothRights(slices)) return undefined;
  const far = slices.findLast(({ t }) => t >= CARRY_YEARS.least && t <= CARRY_YEARS.most);
  const carry = far && Math.log(far.forward / spot) / far.t;
  return { price: spot, time: newestOf(snapshot.options[symbol] ?? []), carry };
}

/** One underlying's records with the time of each expiry, and the verdicts of all that they rest on. */
export function checkSurface(symbol: string, surface: Surface, context: SurfaceContext): Surface {
  const { ticks, checked } = context;
  const expiries = quotedExpiries(symbol, surface.smiles.slices, ticks);
  const isOnCurve = findOptionSpec(symbol)?.forward === 'future';
  const found = [
    ...silentOptions(symbol, expiries, context),
    ...checked.flagged.filter((one) => one.kind === 'options' && one.symbol === symbol),
    ...(isOnCurve
      ? overtakenByCurve(surface.smiles.slices, expiries, checked)
      : overtakenBySpot(symbol, surface, expiries, context)),
  ];
  const own = firstOfEach(found);
  const underlying = isOnCurve
    ? (checked.curve.flaggedInputs ?? []).filter(
        ({ kind }) => kind === 'future' || kind === 'index',
      )
    : checked.flagged.filter(isSame(priceOf({ symbol })));
  const isWhollyOld = expiries.every(({ expiry }) =>
    own.some((one) => one.expiry === expiry && one.status === 'stale'),
  );
  const chain = withDelayOf({}, ticks.options[symbol] ?? []);
  const quotes = [chain, isOnCurve ? checked.curve : ticks.etps[symbol]];
  const mark = <T extends Verdict>(record: T): T => {
    if (record.status === 'unavailable') return record;
    const isEssential = (one: FlaggedInput): boolean => isWhollyOld && one.kind === 'options';
    return markDelay(
      withFlaggedInputs(record, [...own, ...underlying], isEssential),
      quotes,
      ticks,
    );
  };
  const slices = surface.smiles.slices.map((slice, position) => ({
    ...slice,
    quotedAt: isoTime(expiries[position].time),
  }));
  return { smiles: mark({ ...surface.smiles, slices }), localVol: mark(surface.localVol) };
}

/** What VIX, as computed from SPX's options, takes from the quotes of its two expiries. */
export function standingOfVix(
  terms: Analytics['vixTerms'],
  context: SurfaceContext,
): InputStanding {
  const { symbol } = SPX_OPTIONS;
  const used = terms.filter(({ weight }) => weight !== 0);
  const flaggedInputs = silentOptions(symbol, quotedExpiries(symbol, used, context.ticks), context);
  return withDelayOf<InputStanding>({ flaggedInputs }, context.ticks.options[symbol] ?? []);
}

/** The measures rest on the curve, on VIX's and VXX's smiles, and on the options that give VIX. */
export function checkAnalytics(
  analytics: Assessed<Analytics>,
  smiles: readonly InputStanding[],
  { ticks, checked }: SurfaceContext,
): Assessed<Analytics> {
  const inputs = [checked.curve, ...smiles];
  const inherited = inputs.flatMap(({ flaggedInputs = [] }) => flaggedInputs);
  const flagged = [
    ...inherited.filter(({ kind }) => kind !== 'feed'),
    ...checked.flagged.filter(({ kind }) => kind === 'index'),
  ];
  // VVIX is the headline figure, and the futures' measures are where there is none.
  const vvixTerms = analytics.vvixTerms.filter(({ weight }) => weight !== 0);
  const isEssential = ({ kind, symbol, expiry }: FlaggedInput): boolean =>
    kind === 'options' && symbol === VIX_OPTIONS.symbol
      ? vvixTerms.length === 0 || vvixTerms.some((term) => term.expiry === expiry)
      : kind === 'future' && checked.curve.status === 'stale';
  return markDelay(withFlaggedInputs(analytics, flagged, isEssential), inputs, ticks);
}

function silentOptions(
  symbol: string,
  expiries: readonly ExpiryQuoted[],
  context: SurfaceContext,
): FlaggedInput[] {
  if (expiries.length === 0) return [];
  return silentExpiries(symbol, expiries, context, newestOf(context.ticks.options[symbol]));
}

function quotedExpiries(symbol: string, terms: readonly Term[], ticks: Snapshot): ExpiryQuoted[] {
  const byName = new Map<string, OptionQuote[]>();
  let [quotes, last]: [OptionQuote[], OptionQuote?] = [[]];
  for (const quote of ticks.options[symbol] ?? []) {
    if (quote.expiry !== last?.expiry || quote.root !== last.root) {
      const name = `${quote.root ?? symbol} ${quote.expiry}`;
      byName.set(name, (quotes = byName.get(name) ?? []));
    }
    quotes.push((last = quote));
  }
  const roots = findOptionSpec(symbol)?.roots ?? [];
  return terms.map(({ expiry, root, t, forward }) => {
    const times = (root === undefined ? roots : [root]).map((one) =>
      newestOf(nearest(byName.get(`${one} ${expiry}`) ?? [], forward)),
    );
    return { expiry, t, time: Math.max(...times) };
  });
}

/** The quotes come in order of strike. */
function nearest(quotes: readonly OptionQuote[], forward: number): OptionQuote[] {
  let [first, end] = [0, QUOTES_NEAR_THE_MONEY];
  while (end < quotes.length && quotes[end].strike - forward < forward - quotes[first].strike) {
    first++;
    end++;
  }
  return quotes.slice(first, end);
}

function newestOf(quotes: readonly OptionQuote[]): Instant {
  return quotes.reduce((newest, { time }) => Math.max(newest, time), -Infinity);
}

/** Options rest overnight, and stay right only while their future does too. */
function overtakenByCurve(
  slices: readonly Term[],
  expiries: readonly ExpiryQuoted[],
  { curve }: CheckedTicks,
): FlaggedInput[] {
  return expiries.flatMap(({ expiry, time }, position) => {
    const point = curve.points.find((one) => one.expiry === expiry);
    if (!point?.quotedAt || isRecent(time, Date.parse(point.quotedAt))) return [];
    const hasMoved = Math.abs(point.forward / slices[position].forward - 1) > OVERTAKEN_GAP;
    return hasMoved ? overtaken(VIX_OPTIONS.symbol, expiry, time) : [];
  });
}

function overtakenBySpot(
  symbol: string,
  surface: Surface,
  expiries: readonly ExpiryQuoted[],
  context: SurfaceContext,
): FlaggedInput[] {
  const { ticks } = context;
  const { spot } = surface.localVol;
  const resting = expiries.filter(({ time }) => !isRecent(time, ticks.marketTime));
  if (spot === null || resting.length === 0) return [];
  const hasMoved =
    findOptionSpec(symbol)?.complex === 'equity'
      ? hasIndexLeft({ ...impliedSpot(symbol, surface, ticks), price: spot }, ticks)
      : hasProductLeft(symbol, spot, context);
  return hasMoved ? resting.map(({ expiry, time }) => overtaken(symbol, expiry, time)) : [];
}

/** At night a product has no price either, and only its fair value shows that it has moved. */
function hasProductLeft(symbol: string, spot: number, { ticks, checked }: SurfaceContext): boolean {
  const value = checked.values.find((one) => one.symbol === symbol);
  const hasPrice = symbol in ticks.etps && isRecent(ticks.etps[symbol].time, ticks.marketTime);
  const level = hasPrice ? value?.marketPrice : value?.fairValue;
  return !!level && Math.abs(level / spot - 1) > OVERTAKEN_GAP;
}

function overtaken(symbol: string, expiry: IsoDate, time: Instant): FlaggedInput {
  const options = { kind: 'options', symbol, expiry } as const;
  const last = `${nameOf(options)} were last quoted at ${isoTime(time)}`;
  return flag(options, 'stale', `${last}, and their underlying has moved since.`);
}
