import { jumpAllowance, type DerivedSurface, type IndexSmiles } from '@vixd/leverage';
import { HEADLINE_PRODUCT as VXX, isoTime, listOf, type Instant } from '@vixd/market';
import {
  isInside,
  markDegraded,
  markStale,
  scoredQuotes,
  unavailable,
  verdictOf,
  withDelayOf,
  type RelativeSlice,
  type Smiles,
  type Verdict,
} from '@vixd/records';
import {
  effectiveLeverageOf,
  isSameMoment,
  standingOf,
  type Headline,
  type Start,
} from './index-inputs.ts';
import { hasBothRights, type Surface, type SurfaceContext } from './inputs/checked-surfaces.ts';

/** One product's smiles from the index, with what they were priced from. */
export interface Priced {
  smiles: IndexSmiles;
  vxx: Headline;
  context: SurfaceContext;
}

/** A derived surface may lie this far from its smiles, as a share of the volatility. */
const MAX_MISS = 0.02;
/** And this far in volatility from a finer solution of itself, as a fitted one may. */
const MAX_REPRICE_GAP = 0.007;
/** The method's own error, as a share of the volatility, passes this only at several hundred percent. */
const MAX_ERROR = 0.03;
/** A smile that jumps could move by more than this share of its volatility is not one to trade on. */
const MAX_JUMP_ALLOWANCE = 0.1;
/** In an expiry's last minutes, an error of this much deviation is under a cent on a share of 50. */
const NEGLIGIBLE_DEVIATION = 5e-4;

export function judgeComparison(
  symbol: string,
  slices: readonly RelativeSlice[],
  own: Surface,
  priced: Priced,
): Verdict {
  if (slices.length === 0) {
    return unavailable(`${VXX}'s surface gives none of ${symbol}'s expiries a volatility.`);
  }
  const [ownTime, vxxTime] = [own, priced.vxx].map(lastQuoted);
  const apart = `Its options were last quoted at ${isoTime(ownTime)} and ${VXX}'s at ${isoTime(vxxTime)}: they are not of the same moment.`;
  const reasons = [
    ...(isSameMoment(ownTime, vxxTime) ? [] : [apart]),
    ...imprecision(slices, priced),
    ...Object.entries({ [symbol]: own, [VXX]: priced.vxx }).flatMap(([name, { smiles }]) =>
      hasBothRights(smiles.slices)
        ? []
        : `No call and put of ${name}'s share a strike, so its cost of borrowing can pass for a gap in volatility.`,
    ),
  ];
  const verdict = verdictOf(reasons, [
    ...describeJumps(slices),
    ...describeExtrapolation(slices),
    ...describeReset(symbol, priced),
  ]);
  return restingOn(restingOnVxx(verdict, priced), "The product's own fit", own.smiles);
}

export function judgeDerivation(
  symbol: string,
  derived: DerivedSurface,
  { verdict, own }: Start,
  priced: Priced,
): Verdict & Pick<Smiles, 'doubts'> {
  const {
    slices,
    miss,
    localVol: { repriceGap = 0 },
  } = derived;
  const taken = slices.filter(({ source }) => source === 'index');
  const reasons = taken.flatMap((slice) => {
    const missed = scoredQuotes(slice).filter((quote) => !isInside(quote));
    const names = listOf(missed.map(({ strike, right }) => `${strike}${right}`));
    if (missed.length === 0) return [];
    return `The ${slice.expiry} smile comes from ${VXX}'s surface, and lies outside bid and ask at ${names}.`;
  });
  reasons.push(...imprecision(taken, priced));
  if (miss.share > MAX_MISS) {
    const share = `${(100 * miss.share).toFixed(1)}%`;
    reasons.push(
      `The local volatility misses the ${miss.expiry} smile by ${share} of its volatility.`,
    );
  }
  if (repriceGap > MAX_REPRICE_GAP) {
    reasons.push(
      `Solved on a finer grid, the local volatility is ${(100 * repriceGap).toFixed(1)} vol points from its own smiles.`,
    );
  }

  const jumps = largestJumpAllowance(taken, priced);
  const jumpless = `The smiles from ${VXX} have no jumps, which could ${jumps > 0 ? 'raise' : 'lower'} their volatilities by ${(100 * Math.abs(jumps)).toFixed(0)}% of themselves at the money, and twice that away from it.`;
  // With no quotes the record shows no price, and any book that is priced from it takes the doubt.
  const isRough = Math.abs(jumps) > MAX_JUMP_ALLOWANCE && own !== undefined;
  if (isRough) reasons.push(jumpless);

  const kept = slices.length - taken.length;
  const last = priced.vxx.smiles.slices.at(-1)?.expiry ?? '';
  const notes = [
    kept === 0
      ? `With ${own ? 'too few' : 'no usable'} option quotes, every smile comes from ${VXX}'s surface.`
      : `${symbol} has enough quotes on ${kept} of ${slices.length} expiries. The other smiles come from ${VXX}'s surface, scaled to join those.`,
    ...(own
      ? []
      : [`The forwards hold the product's fees, but no cost of borrowing: that is unknown.`]),
    ...(taken.some(({ expiry }) => expiry > last)
      ? [`After ${last}, ${VXX}'s surface is extrapolated.`]
      : []),
    ...(jumps === 0 || isRough ? [] : [jumpless]),
    ...describeReset(symbol, priced),
    ...verdict.notes,
  ];
  const doubts = [
    ...(own?.smiles.doubts ?? []),
    ...(jumps !== 0 ? [{ expiries: taken.map(({ expiry }) => expiry), reason: jumpless }] : []),
  ];
  const judged = restingOnVxx(markDegraded({ ...verdict, notes }, ...reasons), priced);
  return doubts.length > 0 ? { ...judged, doubts } : judged;
}

function restingOnVxx(verdict: Verdict, { vxx, context }: Priced): Verdict {
  const standing = standingOf(vxx, context);
  const marked = restingOn(verdict, `${VXX}'s surface`, standing);
  return markDegraded(marked, ...standing.reasons.slice(0, 1).map((one) => `${VXX}: ${one}`));
}

/**
 * The same verdict, no better than an input's. The input's flags are not passed on, since a book
 * takes only those of the contracts that it holds. The sentence names no date for that reason.
 */
function restingOn(verdict: Verdict, name: string, input: Verdict): Verdict {
  const delayed = withDelayOf(verdict, [input]);
  if (input.status === 'ok') return delayed;
  return (input.status === 'stale' ? markStale : markDegraded)(
    delayed,
    `${name} is ${input.status}.`,
  );
}

function imprecision(slices: readonly { expiry: string }[], { smiles }: Priced): string[] {
  const rough = slices.flatMap(({ expiry }) => {
    const index = smiles.get(expiry);
    if (!index || index.volError * Math.sqrt(index.smile.t) < NEGLIGIBLE_DEVIATION) return [];
    return index.volError > MAX_ERROR * index.smile.atmVol ? expiry : [];
  });
  if (rough.length === 0) return [];
  return [
    `The volatilities from ${VXX} have a numerical error of over ${100 * MAX_ERROR}% for ${listOf(rough)}.`,
  ];
}

function largestJumpAllowance(slices: readonly { expiry: string }[], { smiles }: Priced): number {
  return slices
    .flatMap(({ expiry }) => smiles.get(expiry) ?? [])
    .map((index) => jumpAllowance(index))
    .reduce((most, one) => (Math.abs(one) > Math.abs(most) ? one : most), 0);
}

function lastQuoted({ smiles }: Surface): Instant {
  return Math.max(0, ...smiles.slices.map(({ quotedAt }) => (quotedAt ? Date.parse(quotedAt) : 0)));
}

function describeJumps(slices: readonly RelativeSlice[]): string[] {
  const found = slices.flatMap(({ quotes }) =>
    quotes.filter((one) => one.scored && one.jumpsMayExplain),
  );
  if (found.length === 0) return [];
  return [
    `Past both spreads, but without a signal, since jumps could explain the gap: ${found.length} of the quotes.`,
  ];
}

function describeExtrapolation(slices: readonly RelativeSlice[]): string[] {
  const expiries = slices.filter(({ extrapolated }) => extrapolated).map(({ expiry }) => expiry);
  const quotes = slices.flatMap((slice) => slice.quotes.filter(({ scored }) => scored));
  const beyond = quotes.filter(({ extrapolated }) => extrapolated === 'strike').length;
  const notes = [];
  if (expiries.length > 0) {
    notes.push(
      `Outside ${VXX}'s quoted expiries, so extrapolated and without signals: ${listOf(expiries)}.`,
    );
  }
  if (beyond > 0) {
    notes.push(
      `Beyond ${VXX}'s quoted strikes, so extrapolated and without signals: ${beyond} of ${quotes.length} quotes.`,
    );
  }
  return notes;
}

/** Leverage drifts with the index between closes, which matters most to the nearest expiry. */
function describeReset(symbol: string, priced: Priced): string[] {
  if (!isLeveraged(priced) || effectiveLeverageOf(symbol, priced.context) !== undefined) return [];
  return [
    `The index's move since the last close is unknown, so today's leverage is taken as just reset.`,
  ];
}

function isLeveraged({ smiles }: Priced): boolean {
  return [...smiles.values()].some(({ leverage }) => leverage !== 1);
}
