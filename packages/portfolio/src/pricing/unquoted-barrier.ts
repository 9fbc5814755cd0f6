import { curveThrough, VIX_OPTIONS, yearsBetween } from '@vixd/market';
import { intrinsicValue, ratioOfBatches, type Estimate } from '@vixd/numerics';
import type { Market } from '../market/market.ts';
import type { Underlying } from '../market/underlying.ts';
import type { Unpriced } from '../market/unpriced.ts';
import {
  needsJointModel,
  settlesAt,
  type Barrier,
  type Instrument,
} from '../positions/instrument.ts';
import { EtpBarrier } from './etp-barrier.ts';
import type { JointModel } from './joint-model.ts';
import type { PathPricer } from './path-price.ts';
import { blackDeviation, StretchedPaths, stretchGrowth } from './stretched-paths.ts';

const NO_OPTIONS = 'it has no quoted options, so the joint model alone gives its volatility';

/** For a live barrier on a product that has a price and no smile, that price. */
export function unquotedProduct(instrument: Instrument, market: Market): Underlying | undefined {
  if (instrument.kind !== 'barrier' || !needsJointModel(instrument)) return undefined;
  const { surfaces, time } = market.state;
  if (surfaces[instrument.symbol] || settlesAt(instrument) <= time) return undefined;
  const underlying = market.underlying(instrument.symbol);
  return 'reason' in underlying ? undefined : underlying;
}

/** The paths give the plain option too. The product drifts at the discount rate less its costs. */
export function unquotedBarrierPricer(
  terms: Barrier & Instrument,
  base: Market,
  { joint, isTouched }: { joint: JointModel; isTouched: (market: Market) => boolean },
): PathPricer {
  const drawn = joint.productLogs(terms, base);
  if ('reason' in drawn) return () => drawn;
  const { logReturns, elapsed, mean, years, batches } = drawn;
  const [ends, end] = [logReturns[logReturns.length - 1], settlesAt(terms)];
  const { slices = [], time = base.time } = base.state.surfaces[VIX_OPTIONS.symbol] ?? {};
  const rate = -Math.log(curveThrough(time, slices).discount(end)) / yearsBetween(time, end);
  const { fee = 0, expenses = 0, interestShare = 1 } = base.products.get(terms.symbol) ?? {};
  const carry = interestShare * rate - fee - expenses;
  const vol = blackDeviation(ends, 1) / Math.sqrt(years);
  const stepDeviations = stepsAtBarrier(
    logReturns,
    Math.log(terms.barrier / spotIn(base)),
    elapsed.map((share, step) => vol * Math.sqrt(years * (share - (elapsed[step - 1] ?? 0)))),
  );
  const barrier = new EtpBarrier(terms, { ...drawn, stepDeviations, carry: carry * years });
  const growths = new StretchedPaths((stretch) => stretchGrowth(ends, stretch, mean).growth);

  function spotIn(market: Market): number {
    return unquotedProduct(terms, market)?.level ?? NaN;
  }
  return (market, resolution) => {
    const spot = spotIn(market);
    if (Number.isNaN(spot)) return { reason: `${terms.symbol} has no price` } satisfies Unpriced;
    const t = Math.max(yearsBetween(market.time, end), 0);
    const { volScale, volShift = 0 } = market.shock;
    const stretch = Math.max((volScale?.(t) ?? 1) + volShift / vol, 0) * Math.sqrt(t / years);
    const forward = spot * Math.exp(carry * t);
    const plain = growths.estimate(stretch, (growth) =>
      meanPayoff(terms, forward, growth, batches),
    );
    const surviving = isTouched(market)
      ? { mean: 0, standardError: 0 }
      : barrier.survivingShare({ spot, forward, stretch }, resolution?.batchShare);
    const share = terms.knock === 'out' ? surviving.mean : 1 - surviving.mean;
    const error = Math.hypot(share * plain.standardError, plain.mean * surviving.standardError);
    const discount = Math.exp(-rate * t);
    return {
      price: discount * plain.mean * share,
      standardError: discount * error,
      caveat: NO_OPTIONS,
    };
  };
}

/** By time, the deviation of a step that starts near the barrier, or the usual one where few paths do. */
function stepsAtBarrier(logReturns: Float64Array[], distance: number, usuals: number[]): number[] {
  return logReturns.map((after, step) => {
    const usual = usuals[step];
    const before = logReturns[Math.max(step - 1, 0)];
    let [count, squares] = [1, usual ** 2];
    for (let path = 0; step > 0 && path < after.length; path++) {
      if (Math.abs(before[path] - distance) > 2 * usual) continue;
      count++;
      squares += (after[path] - before[path]) ** 2;
    }
    return Math.sqrt(squares / count);
  });
}

function meanPayoff(
  { strike, right }: Barrier,
  forward: number,
  growth: Float64Array,
  batches: number,
): Estimate {
  const [sums, size] = [new Float64Array(batches), growth.length / batches];
  for (let path = 0; path < growth.length; path++) {
    sums[Math.floor(path / size)] += intrinsicValue(forward * growth[path], strike, right);
  }
  return ratioOfBatches(sums, new Float64Array(batches).fill(size));
}
