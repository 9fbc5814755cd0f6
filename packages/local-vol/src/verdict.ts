import { spotPrice, type Chain, type ParityForward, type SkippedExpiry } from '@vixd/chains';
import {
  isStandardExpiry,
  isTwoSided,
  markPrice,
  type Calendar,
  type OptionSpec,
  type Snapshot,
} from '@vixd/market';
import { verdictOf, type Slice, type Smiles, type Verdict } from '@vixd/records';
import { discounting } from './discounting-notes.ts';
import { grave, note, percent, type Finding } from './finding.ts';
import type { RepriceGap } from './reprice-gap.ts';
import { WIDE, type Target } from './target.ts';

export interface FitEvidence {
  snapshot: Snapshot;
  spec: OptionSpec;
  calendar: Calendar;
  fitted: readonly Target[];
  slices: readonly Slice[];
  skipped: readonly SkippedExpiry[];
  /** For a carried spot: where its options put it. */
  spot?: number;
  hasParity?: boolean;
  parity: readonly ParityForward[];
  gap: RepriceGap;
}

/** An expiry is badly fitted when more than this share of its quotes is missed or left out. */
const MAX_MISSED_SHARE = 0.15;
/** Options lag their underlying by a few ticks. A larger gap, as a share of it, is another matter. */
const MAX_LAG = 0.02;
/** The check has an error of its own, so this keeps the true gap under one vol point. */
const MAX_REPRICE_GAP = 0.007;
const NOTABLE_BORROW_COST = 0.05;
/** In years. By then that cost is over 1% of the forward. */
const BORROWING_TELLS = 0.25;
/** The index's dividends a year, less the cost of funding it above the rate, with a gap for noise. */
const DIVIDENDS = { least: -0.01, most: 0.05, gap: 0.002 };
const NOTABLE_STALE = 3;
/** From here on, three hours are over 5% of the time left. */
const HALF_DAY_TELLS = 2.5 / 365;
/** From here on, a session moves a volatility by over 1% of itself. */
const MORNING_TELLS = 14 / 365;

/** What a trader should know about a fit and the quotes behind it. */
export function assessFit(evidence: FitEvidence): Verdict & Pick<Smiles, 'doubts'> {
  const { snapshot, spec, fitted, slices, skipped } = evidence;
  const findings = [
    ...skipped.map(({ name, expiry, reason }) =>
      grave(`${name} is left out of the fit. ${reason}`, [expiry]),
    ),
    ...(spec.forward === 'future' ? futureGaps(snapshot, slices) : spotGaps(evidence)),
    ...looseForwards(evidence),
    ...offCarry(evidence),
    ...repricing(evidence.gap),
    ...wideMarkets(fitted),
    ...slices.flatMap((slice) => {
      const target = fitted.find(({ chain }) => chain.t === slice.t);
      return target ? misfit(target.chain, slice) : [];
    }),
    ...missingRight(fitted),
    ...staleQuotes(evidence),
    ...halfDays(evidence),
    ...weeklyMornings(evidence),
    ...otherRoots(evidence),
    ...discounting(snapshot, slices),
  ];
  const sentences = (isGrave: boolean): string[] =>
    findings.filter((finding) => finding.isGrave === isGrave).map(({ sentence }) => sentence);
  const doubts = findings.flatMap(({ expiries, sentence: reason }) =>
    expiries ? { expiries, reason } : [],
  );
  return { ...verdictOf(sentences(true), sentences(false)), ...(doubts.length > 0 && { doubts }) };
}

function futureGaps({ futures }: Snapshot, slices: readonly Slice[]): Finding[] {
  return slices.flatMap(({ expiry, forward }) => {
    const future = futures.find((candidate) => candidate.expiry === expiry);
    const price = future && markPrice(future);
    if (price === undefined || price === forward) return [];
    const gap = `The ${expiry} future is at ${price.toFixed(2)}, but its options imply ${forward.toFixed(2)}`;
    return Math.abs(price / forward - 1) > MAX_LAG
      ? grave(`${gap}: their quotes are not of the same moment. The smile follows the options.`, [
          expiry,
        ])
      : note(`${gap}. The smile follows the options.`);
  });
}

function spotGaps({ snapshot, spec, slices, spot, hasParity }: FitEvidence): Finding[] {
  if (spot === undefined) return [];
  const findings: Finding[] = [];
  const [{ symbol }, price] = [spec, spotPrice(snapshot, spec)];
  const start = `The surface starts from ${spot.toFixed(2)}, which the options imply`;
  if (price === undefined) {
    findings.push(note(`${start}: ${symbol} has no price.`));
  } else if (Math.abs(price - spot) >= 0.005) {
    const isGrave = Math.abs(price / spot - 1) > MAX_LAG * spec.moveSize;
    findings.push({ sentence: `${start}, while ${symbol} is at ${price.toFixed(2)}.`, isGrave });
  }
  if (spec.complex === 'equity') {
    const unknown = 'No tight calls and puts share a strike, so the forwards leave out dividends.';
    return hasParity ? findings : [...findings, grave(unknown)];
  }
  const far = slices.filter(({ t }) => t > BORROWING_TELLS).map(({ expiry }) => expiry);
  if (!hasParity && far.length > 0) {
    const sentence =
      'No tight calls and puts share a strike, so the forwards beyond three months may leave out the cost of borrowing.';
    findings.push({ sentence, isGrave: false, expiries: far });
  }
  const { expiry, t, forward, discount } = slices[slices.length - 1];
  const borrowCost = -Math.log((discount * forward) / spot) / t;
  if (borrowCost > NOTABLE_BORROW_COST && t > 14 / 365) {
    findings.push(
      note(`The ${expiry} forward implies fees and borrowing of ${percent(borrowCost)} a year.`),
    );
  }
  return findings;
}

/** An index's forward is its level at interest, less dividends. Anything else is a fault in the inputs. */
function offCarry({ spec, slices, spot, hasParity }: FitEvidence): Finding[] {
  if (spec.complex !== 'equity' || spot === undefined || !hasParity) return [];
  const off = slices.filter(({ t, forward, discount }) => {
    const paid = -Math.log((discount * forward) / spot);
    return paid < DIVIDENDS.least * t - DIVIDENDS.gap || paid > DIVIDENDS.most * t + DIVIDENDS.gap;
  });
  const expiries = [...new Set(off.map(({ expiry }) => expiry))];
  if (expiries.length === 0) return [];
  const more = expiries.length > 1 ? ` and ${expiries.length - 1} more` : '';
  const sentence = `No interest and dividends lead from ${spot.toFixed(2)} to the forward of ${expiries[0]}${more}: the rate is wrong or missing, or the quotes are not of one moment.`;
  return [grave(sentence, expiries)];
}

function looseForwards({ parity, slices }: FitEvidence): Finding[] {
  const loose = parity.filter(({ expiry, forward, bid, ask, strikes }) => {
    if (strikes > 0 || ask - bid <= 2 * MAX_LAG * forward) return false;
    return slices.some((slice) => slice.expiry === expiry && slice.forward === forward);
  });
  return loose.map(({ expiry, bid, ask }) => ({
    sentence: `The ${expiry} forward is uncertain: there is no future, and wide quotes only put it between ${bid.toFixed(2)} and ${ask.toFixed(2)}.`,
    isGrave: 2 * loose.length >= slices.length || expiry === slices[0].expiry,
    expiries: [expiry],
  }));
}

function repricing({ size, expiry, strike }: RepriceGap): Finding[] {
  if (size <= MAX_REPRICE_GAP) return [];
  return [
    grave(
      `The local volatility does not reprice its own smiles: solved on a finer grid, it is ${(100 * size).toFixed(1)} vol points from the ${expiry} smile at ${strike}.`,
    ),
  ];
}

function wideMarkets(targets: readonly Target[]): Finding[] {
  const wide = targets.filter(({ width }) => width > WIDE);
  if (wide.length === 0) return [];
  const spreads = wide.map(
    ({ chain, bidVol, askVol }) => `${chain.name} ${percent(bidVol)} to ${percent(askVol)}`,
  );
  const sentence = `Quotes are too wide to pin down the smile. Bid and ask volatilities at the money: ${spreads.join(', ')}.`;
  return [
    {
      sentence,
      isGrave: 2 * wide.length > targets.length,
      expiries: wide.map(({ chain }) => chain.expiry),
    },
  ];
}

function misfit({ name, expiry, excluded }: Chain, slice: Slice): Finding[] {
  const fitted = slice.quotes.reduce((count, quote) => count + Number(quote.fitted), 0);
  const missed = slice.missed?.length ?? 0;
  const isGrave = missed + excluded.length > MAX_MISSED_SHARE * (fitted + excluded.length);
  const findings: Finding[] = [];
  if (excluded.length > 0) {
    const [{ strike, right, reason }] = excluded;
    const others =
      excluded.length > 1
        ? ` So are ${excluded.length - 1} more: see the slice's excluded quotes.`
        : '';
    findings.push({
      sentence: `${name} ${strike}${right} is left out. ${reason}${others}`,
      isGrave,
      expiries: isGrave ? [expiry] : undefined,
    });
  }
  if (missed > 0 && isGrave) {
    findings.push(
      grave(`The ${name} smile lies outside bid and ask on ${missed} of ${fitted} quotes.`, [
        expiry,
      ]),
    );
  }
  return findings;
}

function staleQuotes({ spec, slices }: FitEvidence): Finding[] {
  const count = slices.reduce(
    (sum, one) => sum + one.excluded.length + (one.missed?.length ?? 0),
    0,
  );
  if (spec.forward === 'future' || count < NOTABLE_STALE) return [];
  return [
    note(
      `${count} quotes contradict the others and are probably stale. Each slice names them as excluded or missed.`,
    ),
  ];
}

/** `t` runs to 16:00 on every day, which tells only on the last one. Prices and variances are the same. */
function halfDays({ calendar, fitted }: FitEvidence): Finding[] {
  return fitted.flatMap(({ chain: { name, expiry, t, settlesAt } }) =>
    t < HALF_DAY_TELLS && calendar.isHalfDay(expiry) && settlesAt > calendar.closeTime(expiry)
      ? note(`The ${name} volatilities read low: t runs to 16:00, but that day ends at 13:00.`)
      : [],
  );
}

function weeklyMornings({ spec, calendar, fitted }: FitEvidence): Finding[] {
  const [standard, weekly] = spec.roots;
  if (spec.roots.length === 1) return [];
  return fitted
    .filter(({ chain }) => chain.root === standard && !isStandardExpiry(chain.expiry, calendar))
    .map(({ chain: { name, expiry, t } }) => ({
      sentence: `${name} is taken to settle at 09:30, though that is no monthly date. If it is ${weekly}, its volatilities read high.`,
      isGrave: t < MORNING_TELLS,
      expiries: [expiry],
    }));
}

function otherRoots({ snapshot, spec }: FitEvidence): Finding[] {
  const roots = new Set<string>();
  for (const { root } of snapshot.options[spec.symbol] ?? []) {
    if (root && !spec.roots.includes(root)) roots.add(root);
  }
  return [...roots].map((root) =>
    note(`The ${root} options are left out: that root delivers something else, as after a split.`),
  );
}

function missingRight(targets: readonly Target[]): Finding[] {
  const hasPuts = targets.some(({ chain }) => chain.rows.some(({ put }) => put && isTwoSided(put)));
  return hasPuts
    ? []
    : [note('Only calls are quoted, so the low strikes rest on options in the money.')];
}
