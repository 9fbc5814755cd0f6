import { blackImpliedVol } from '@vixd/numerics';
import { isInside, type FittedQuote, type Slice } from '@vixd/records';
import { runQuantLib } from '../quantlib.ts';
import { percentile } from '../report.ts';

/**
 * QuantLib's search starts every volatility at 25%, far below VIX's, and on many setups it stalls
 * there for some expiries. That is quick, but it is no fit. So each day tries all of `SETUPS`, and
 * the tuned peer is the fastest that puts as many quotes inside bid and ask as the defaults do.
 */
interface Setup {
  /** Of the grid, which by default has 500. */
  nodes: number;
  /** Time runs this many times longer at the same prices, so volatilities start nearer to 25%. */
  stretch: number;
  /** Of the search, in place of 1e-8 and less. */
  tolerance: number;
}

export interface PeerFit {
  name: string;
  ms: number;
  /** Our slices, with QuantLib's prices in place of ours. */
  slices: Slice[];
}

const RUNS = 5;
const SETUPS: Setup[] = [100, 150, 200, 300].flatMap((nodes) =>
  [1, 4, 9, 16].flatMap((stretch) =>
    [1e-3, 1e-4].map((tolerance) => ({ nodes, stretch, tolerance })),
  ),
);

/** SPX's volatilities are under 25% already, and one fit of its chain takes QuantLib many seconds. */
const LOW_VOL_SETUPS = SETUPS.filter(({ stretch, tolerance }) => stretch === 1 && tolerance > 1e-4);

/** QuantLib's fit with its defaults, and at its best. */
export function fitWithQuantLib(
  spot: number,
  slices: Slice[],
): { standard: PeerFit; tuned: PeerFit } {
  const isLow = slices.every(({ atmVol }) => (atmVol ?? 0) < 0.3);
  const [setups, runs] = isLow ? [LOW_VOL_SETUPS, 1] : [SETUPS, RUNS];
  const [standard] = runSetups(spot, slices, [null], runs);
  const needed = countInside(standard.slices);
  const times = runSetups(spot, slices, setups, 1).map((trial) =>
    countInside(trial.slices) >= needed ? trial.ms : Infinity,
  );
  const fastest = Math.min(...times);
  if (fastest >= standard.ms) return { standard, tuned: standard };
  const [tuned] = runSetups(spot, slices, [setups[times.indexOf(fastest)]], runs);
  return { standard, tuned };
}

function runSetups(
  spot: number,
  slices: Slice[],
  setups: (Setup | null)[],
  runs: number,
): PeerFit[] {
  const given = slices.map((slice) => ({ ...slice, quotes: oneForEachStrike(slice) }));
  let days = 0;
  const input = given.map((slice) => {
    // QuantLib counts whole days, so it is given the volatilities that make the same prices on those.
    days = Math.max(Math.round(365 * slice.t), days + 1);
    return {
      days,
      forward: slice.forward,
      strikes: slice.quotes.map(({ strike }) => strike),
      vols: slice.quotes.map((quote) => midVol(quote, { ...slice, t: days / 365 })),
    };
  });
  const results = runQuantLib<{ ms: number[]; calls: number[][] }[]>('andreasen_huge.py', {
    runs,
    spot,
    slices: input,
    setups,
  });
  return results.map(({ ms, calls }, n) => ({
    name: nameOf(setups[n]),
    ms: percentile(ms, 0.5),
    slices: given.map((slice, i) => repriced(slice, calls[i])),
  }));
}

function nameOf(setup: Setup | null): string {
  if (!setup) return 'QuantLib, defaults';
  return `QuantLib, ${setup.nodes} nodes, time x${setup.stretch}, tolerance ${setup.tolerance}`;
}

function countInside(slices: Slice[]): number {
  return slices.flatMap(oneForEachStrike).filter(isInside).length;
}

/** The share of the compared quotes inside bid and ask, and their mean distance from the mid. */
export function accuracyOf(slices: Slice[]): string {
  const errors: number[] = [];
  for (const slice of slices) {
    for (const quote of oneForEachStrike(slice)) {
      errors.push(100 * Math.abs((quote.modelVol ?? 0) - (midVol(quote, slice) ?? 0)));
    }
  }
  const meanError = errors.reduce((sum, error) => sum + error, 0) / errors.length;
  return `${countInside(slices)}/${errors.length} inside, ${meanError.toFixed(2)} points`;
}

/** What both sides are scored on. QuantLib takes one mid a strike, and no bounds. */
function oneForEachStrike(slice: Slice): FittedQuote[] {
  const usable = slice.quotes.filter((quote) => quote.fitted && midVol(quote, slice) !== null);
  return usable.filter(
    (quote) =>
      (quote.right === 'P') === quote.strike < slice.forward ||
      !usable.some((other) => other !== quote && other.strike === quote.strike),
  );
}

function repriced(slice: Slice, calls: number[]): Slice {
  const { forward, t, discount } = slice;
  const quotes = slice.quotes.map((quote, i) => {
    const { strike, right } = quote;
    const model = discount * (right === 'C' ? calls[i] : calls[i] - forward + strike);
    const { vol } = blackImpliedVol({ price: model, forward, strike, t, right, discount });
    return { ...quote, model: model + quote.earlyExercise, modelVol: vol };
  });
  return { ...slice, quotes };
}

function midVol(
  { bid, ask, strike, right, earlyExercise }: FittedQuote,
  { forward, t, discount }: Slice,
): number | null {
  return blackImpliedVol({
    price: (bid + ask) / 2 - earlyExercise,
    forward,
    strike,
    t,
    right,
    discount,
  }).vol;
}
