import { spotPrice, type Chain, type ParityForward, type SkippedExpiry } from '@vixd/chains';
import { isTwoSided, markPrice, type OptionSpec, type Snapshot } from '@vixd/market';
import { isInside, verdictOf, type Slice, type Verdict } from '@vixd/records';
import type { RepriceGap } from './reprice-gap.ts';
import { WIDE, type Target } from './target.ts';

export interface FitEvidence {
  snapshot: Snapshot;
  spec: OptionSpec;
  fitted: readonly Target[];
  slices: readonly Slice[];
  skipped: readonly SkippedExpiry[];
  /** For a carried spot: where its options put it. */
  spot?: number;
  parity: readonly ParityForward[];
  gap: RepriceGap;
}

/** A finding that is grave degrades the record. Any other is a note. */
interface Finding {
  sentence: string;
  isGrave: boolean;
}

/** An expiry is badly fitted when more than this share of its quotes is missed or left out. */
const MAX_MISSED_SHARE = 0.15;
/** Options lag their underlying by a few ticks. A larger gap, as a share of it, is another matter. */
const MAX_LAG = 0.02;
/** The check has an error of its own, so this keeps the true gap under one vol point. */
const MAX_REPRICE_GAP = 0.007;
const NOTABLE_BORROW_COST = 0.05;

/** What a trader should know about a fit and the quotes behind it. */
export function assessFit(evidence: FitEvidence): Verdict {
  const { snapshot, spec, fitted, slices, skipped } = evidence;
  const findings = [
    ...skipped.map(({ expiry, reason }) => grave(`${expiry} is left out of the fit. ${reason}`)),
    ...(spec.forward === 'future' ? futureGaps(snapshot, slices) : spotGaps(evidence)),
    ...looseForwards(evidence),
    ...repricing(evidence.gap),
    ...wideMarkets(fitted),
    ...slices.flatMap((slice) => {
      const target = fitted.find(({ chain }) => chain.expiry === slice.expiry);
      return target ? misfit(target.chain, slice) : [];
    }),
    ...missingRight(fitted),
  ];
  if (snapshot.rateSource === 'configured') {
    findings.push(
      note(`No rate has been quoted, so the configured ${percent(snapshot.rate, 2)} applies.`),
    );
  }
  const sentences = (isGrave: boolean): string[] =>
    findings.filter((finding) => finding.isGrave === isGrave).map(({ sentence }) => sentence);
  return verdictOf(sentences(true), sentences(false));
}

function futureGaps({ futures }: Snapshot, slices: readonly Slice[]): Finding[] {
  return slices.flatMap(({ expiry, forward }) => {
    const future = futures.find((candidate) => candidate.expiry === expiry);
    const price = future && markPrice(future);
    if (price === undefined || price === forward) return [];
    const gap = `The ${expiry} future is at ${price.toFixed(2)}, but its options imply ${forward.toFixed(2)}`;
    return Math.abs(price / forward - 1) > MAX_LAG
      ? grave(`${gap}: their quotes are not of the same moment. The smile follows the options.`)
      : note(`${gap}. The smile follows the options.`);
  });
}

function spotGaps({ snapshot, spec, slices, spot }: FitEvidence): Finding[] {
  if (spot === undefined) return [];
  const findings: Finding[] = [];
  const [{ symbol }, price] = [spec, spotPrice(snapshot, spec)];
  const start = `The surface starts from ${spot.toFixed(2)}, which the options imply`;
  if (price === undefined) {
    findings.push(note(`${start}: ${symbol} has no price.`));
  } else if (Math.abs(price - spot) >= 0.005) {
    const isGrave = Math.abs(price / spot - 1) > MAX_LAG;
    findings.push({ sentence: `${start}, while ${symbol} is at ${price.toFixed(2)}.`, isGrave });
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

function looseForwards({ parity, slices }: FitEvidence): Finding[] {
  const loose = parity.filter(({ expiry, forward, bid, ask, strikes }) => {
    if (strikes > 0 || ask - bid <= 2 * MAX_LAG * forward) return false;
    return slices.some((slice) => slice.expiry === expiry && slice.forward === forward);
  });
  return loose.map(({ expiry, bid, ask }) => ({
    sentence: `The ${expiry} forward is uncertain: there is no future, and wide quotes only put it between ${bid.toFixed(2)} and ${ask.toFixed(2)}.`,
    isGrave: 2 * loose.length >= slices.length || expiry === slices[0].expiry,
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
    ({ chain, bidVol, askVol }) => `${chain.expiry} ${percent(bidVol)} to ${percent(askVol)}`,
  );
  const sentence = `Quotes are too wide to pin down the smile. Bid and ask volatilities at the money: ${spreads.join(', ')}.`;
  return [{ sentence, isGrave: 2 * wide.length > targets.length }];
}

function misfit({ excluded }: Chain, { expiry, quotes }: Slice): Finding[] {
  let [fitted, missed] = [0, 0];
  for (const quote of quotes) {
    if (!quote.fitted) continue;
    fitted++;
    if (!isInside(quote)) missed++;
  }
  const isGrave = missed + excluded.length > MAX_MISSED_SHARE * (fitted + excluded.length);
  const findings: Finding[] = [];
  if (excluded.length > 0) {
    const [{ strike, right, reason }] = excluded;
    const others =
      excluded.length > 1
        ? ` So are ${excluded.length - 1} more: see the slice's excluded quotes.`
        : '';
    findings.push({
      sentence: `${expiry} ${strike}${right} is left out. ${reason}${others}`,
      isGrave,
    });
  }
  if (missed > 0 && isGrave) {
    findings.push(
      grave(`The ${expiry} smile lies outside bid and ask on ${missed} of ${fitted} quotes.`),
    );
  }
  return findings;
}

function missingRight(targets: readonly Target[]): Finding[] {
  const hasPuts = targets.some(({ chain }) => chain.rows.some(({ put }) => put && isTwoSided(put)));
  return hasPuts
    ? []
    : [note('Only calls are quoted, so the low strikes rest on options in the money.')];
}

function grave(sentence: string): Finding {
  return { sentence, isGrave: true };
}

function note(sentence: string): Finding {
  return { sentence, isGrave: false };
}

function percent(fraction: number, digits = 0): string {
  return `${(100 * fraction).toFixed(digits)}%`;
}
