import { optionSpec, SPX_OPTIONS, yearsBetween } from '@vixd/market';
import type { Payoff, RecordSet, Slice } from '@vixd/records';
import { sliceOf } from '../market/fitted-expiry.ts';
import type { OptionMarket } from '../market/option-market.ts';
import type { Unpriced } from '../market/unpriced.ts';
import { precedesQuotes } from '../model-risk/measure.ts';
import {
  instrumentOf,
  isEquity,
  isPathProduct,
  productOf,
  type Instrument,
  type Series,
} from '../positions/instrument.ts';
import { digitalPrice } from '../pricing/digital.ts';
import { inputsVerdict } from './leg-quotes.ts';
import { breakEvensOf, cornersOf, evenlySpaced, extremesOf, rising, signOf } from './outcomes.ts';
import { ProfitCurve, type Pricing, type TradedLeg } from './profit-curve.ts';
import { quotedChance } from './quoted-chance.ts';

type Chance = Pick<Payoff, 'chanceOfProfit' | 'isChanceApproximate' | 'assumptions'>;

const STEPS = 80;
/** The chart reaches this many deviations below the level, and this many above. */
const REACH = { below: 2.2, above: 2.5 };
/** Sizes the chart where there is no smile. */
const USUAL = { vol: 0.8, years: 0.1 };
const DEVIATIONS = { least: 0.003, most: 0.5 };
/** A chance is approximate where the quotes leave a range wider than this. Tight ones leave about 0.1. */
const LOOSE = 0.3;

/** The profit today and at the first expiry, and what can be read from it. */
export function payoffOf(
  legs: readonly TradedLeg[],
  pricing: Pricing,
  records: RecordSet,
): Payoff | Unpriced {
  const curve = new ProfitCurve(legs, pricing);
  const { lead, horizon, series } = curve;
  if (horizon <= pricing.market.time) return { reason: `${lead.description} has expired` };
  if (!(curve.level > 0)) return { reason: `${curve.name} has no price` };
  const found = series && pricing.market.options(series);
  const options = found && 'smile' in found ? found : undefined;
  const deviation = deviationOf(curve, options, pricing);
  const corners = cornersOf(curve);
  const breakEvens = breakEvensOf(curve, shownLevels(curve.level, deviation, corners));
  // One that the market is most unlikely to reach would squeeze the rest of the chart.
  const near = breakEvens.filter((one) => Math.abs(Math.log(one / curve.level)) < 4 * deviation);
  const expiry = lead.kind === 'share' ? null : lead.expiry;
  const points = shownLevels(curve.level, deviation, [...corners, ...near])
    .map((level) => {
      return { level, today: curve.today(level), expiry: expiry ? curve.atHorizon(level) : null };
    })
    .filter((point) => Number.isFinite(point.today + (point.expiry ?? 0)));
  if (points.length < 2) return { reason: `the other legs cannot be tied to ${curve.name}` };

  const instruments = legs.map((leg) => leg.instrument);
  const hasPaths = instruments.some(isPathProduct);
  const isExact = !hasPaths && instruments.every((one) => curve.isFixedByAxis(one));
  const chance = hasPaths
    ? withheld(
        'A barrier or an option on a spread is not settled by one price, so the largest gain, the largest loss and the chance of profit are not given.',
      )
    : chanceOf(curve, breakEvens, { options, isExact, records, pricing });
  return {
    underlying: curve.name,
    level: curve.level,
    expiry,
    isExact,
    points,
    breakEvens,
    ...(hasPaths ? { largestGain: null, largestLoss: null } : extremesOf(curve, pricing)),
    ...chance,
    assumptions: [...assumptionsOf(curve, hasPaths), ...chance.assumptions],
  };
}

function deviationOf(
  { lead, horizon }: ProfitCurve,
  options: OptionMarket | undefined,
  { market }: Pricing,
): number {
  const years = horizon === Infinity ? USUAL.years : yearsBetween(market.time, horizon);
  const vol = options?.atmVol ?? USUAL.vol * (isEquity(lead) ? SPX_OPTIONS.moveSize : 1);
  return Math.min(Math.max(vol * Math.sqrt(years), DEVIATIONS.least), DEVIATIONS.most);
}

function shownLevels(level: number, deviation: number, marked: number[]): number[] {
  const margin = Math.exp(0.4 * deviation);
  const low = Math.min(level * Math.exp(-REACH.below * deviation), Math.min(...marked) / margin);
  const high = Math.max(level * Math.exp(REACH.above * deviation), Math.max(...marked) * margin);
  return rising([level, ...marked, ...evenlySpaced(low, high, STEPS)]);
}

/** The smile's chance of ending in each stretch between break-evens that shows a profit. */
function chanceOf(
  curve: ProfitCurve,
  breakEvens: number[],
  known: {
    options: OptionMarket | undefined;
    isExact: boolean;
    records: RecordSet;
    pricing: Pricing;
  },
): Chance {
  const { options, isExact, records, pricing } = known;
  const { series, name } = curve;
  // The months of a VIX calendar keep close, and most of its risk is the move that they share.
  const isOnVix = ({ instrument }: TradedLeg): boolean =>
    'strike' in instrument && !productOf(instrument);
  const isBasis = !isExact && !curve.legs.some(({ instrument }) => 'strike' in instrument);
  if (isBasis || (!curve.hasOneDriver && !curve.legs.every(isOnVix))) {
    return withheld(
      'The chance of profit is not given, since the profit depends on how the prices move apart, which no one smile implies.',
    );
  }
  if (!series) return withheld('The chance of profit is not given, since no leg expires.');
  if (!options)
    return withheld(`The chance of profit is not given, since ${name} has no fitted smile.`);
  const above = (strike: number): number =>
    digitalPrice(callAt(series, strike), options) / options.discount;
  const [first = curve.level, last = curve.level] = [breakEvens.at(0), breakEvens.at(-1)];
  const ends = [0.99 * first, ...breakEvens, 1.01 * last];
  const beyond = [1, ...breakEvens.map(above), 0];
  const chance = ends.slice(1).reduce((sum, upper, stretch) => {
    const gains = signOf(curve.atHorizon((ends[stretch] + upper) / 2)) > 0;
    return gains ? sum + Math.max(beyond[stretch] - beyond[stretch + 1], 0) : sum;
  }, 0);
  const call = callAt(series, options.forward);
  const isDoubted =
    options.caveat !== undefined ||
    precedesQuotes(call, pricing.market.state) ||
    inputsVerdict(call, records).status !== 'ok';
  const slices = records[`smiles:${series.symbol}`]?.slices ?? [];
  const slice = sliceOf(series, slices, pricing.market.calendar);
  const doubt =
    isDoubted || !slice
      ? 'The smile behind the chance of profit is unquoted, old or in doubt.'
      : looseness(slice, breakEvens);
  return {
    chanceOfProfit: Math.min(chance, 1),
    isChanceApproximate: !isExact || doubt !== undefined,
    assumptions: doubt ? [doubt] : [],
  };
}

function looseness(slice: Slice, breakEvens: number[]): string | undefined {
  for (const level of breakEvens) {
    const { least, most } = quotedChance(slice, level);
    if (most - least <= LOOSE) continue;
    const range = [least, most].map((chance) => `${Math.round(100 * chance)}%`).join(' to ');
    return `Quotes near ${level.toFixed(2)} are wide or far apart, so the chance of profit rests on the smile's shape: they allow ${range} for ending above that.`;
  }
  return undefined;
}

function callAt(
  { symbol, root, expiry }: Series,
  strike: number,
): Instrument & { kind: 'vanilla' } {
  const terms = { kind: 'vanilla', symbol, root, expiry, strike, right: 'C' } as const;
  return { ...instrumentOf(terms), ...terms };
}

function withheld(reason: string): Chance {
  return { chanceOfProfit: null, isChanceApproximate: false, assumptions: [reason] };
}

function assumptionsOf(curve: ProfitCurve, hasPaths: boolean): string[] {
  const instruments = curve.legs.map((leg) => leg.instrument);
  const outliving = instruments.filter((one) => !curve.isFixedByAxis(one));
  const isTied = !curve.hasOneDriver;
  const isAmerican = ({ instrument, size }: TradedLeg): boolean =>
    size < 0 &&
    instrument.kind === 'vanilla' &&
    optionSpec(instrument.symbol).exercise === 'american';
  const said: [applies: boolean, sentence: string][] = [
    [
      isTied,
      `The legs rest on different prices. All are taken to move with ${curve.name} as in the scenarios, where later futures move less, but they can move apart.`,
    ],
    [
      isTied && instruments.some((one) => productOf(one) && !isEquity(one)),
      'Each ETP follows the futures that it holds today, on a steady path.',
    ],
    [
      isTied && instruments.some(isEquity),
      'The S&P 500 falls as the futures rise, by the built-in estimate.',
    ],
    [isTied && !hasPaths, 'The largest gain and loss let each price move on its own.'],
    [
      outliving.some((one) => 'strike' in one && one.kind !== 'spread'),
      "Options that are still alive at the first expiry are valued on today's smiles.",
    ],
    [
      outliving.length > 0 && curve.horizon < Infinity,
      'The figures stop at the first expiry. Legs that are kept after it can lose more.',
    ],
    [
      !isTied && outliving.some((one) => isEquity(one) && !('strike' in one)),
      "SPY and later ES futures follow the index at today's carry.",
    ],
    [
      instruments.some((one) => one.kind === 'barrier'),
      'A barrier counts as touched only where the price ends beyond it.',
    ],
    [curve.legs.some(isAmerican), 'No short option is assigned early.'],
  ];
  return said.flatMap(([applies, sentence]) => (applies ? sentence : []));
}
