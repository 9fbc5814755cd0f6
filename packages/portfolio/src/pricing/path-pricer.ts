import { optionSpec } from '@vixd/market';
import { intrinsicValue, type Estimate } from '@vixd/numerics';
import type { Market } from '../market/market.ts';
import type { OptionMarket } from '../market/option-market.ts';
import type { Unpriced } from '../market/unpriced.ts';
import {
  needsJointModel,
  settlesAt,
  type Barrier,
  type Instrument,
  type PathProduct,
} from '../positions/instrument.ts';
import { CalendarSpread } from './calendar-spread.ts';
import { survivingShare } from './index-barrier.ts';
import type { JointModel } from './joint-model.ts';
import { EtpBarrier } from './etp-barrier.ts';
import type { PathPricer } from './path-price.ts';
import { payoffRisk } from './payoff.ts';
import { FINE, type Resolution } from './resolution.ts';
import { unquotedBarrierPricer, unquotedProduct } from './unquoted-barrier.ts';
import { europeanPrice } from './vanilla.ts';

type ShareOf = (market: Market, options: OptionMarket, resolution: Resolution) => Estimate;

/** Runs whatever simulation the product needs, once. `base` is the market that the model fits. */
export function pathPricerOf(product: PathProduct, base: Market, joint: JointModel): PathPricer {
  if (product.kind === 'barrier' && !needsJointModel(product)) {
    return barrierPricer(product, indexShare(product));
  }
  if (product.kind === 'barrier' && unquotedProduct(product, base)) {
    const parts = { joint, isTouched: (market: Market) => isTouched(product, market) };
    return unquotedBarrierPricer(product, base, parts);
  }
  const options = base.options(product);
  if ('reason' in options) return (market) => payoffRisk(product, market) ?? options;
  if (product.kind === 'spread') return spreadPricer(product, options, joint);

  const paths = joint.etpPaths(product, base, options);
  if ('reason' in paths) return barrierPricer(product, paths);
  const barrier = new EtpBarrier(product, paths);
  const shareOf: ShareOf = (_, shocked, { batchShare }) =>
    barrier.survivingShare(
      {
        spot: shocked.underlying.level,
        forward: shocked.forward,
        stretch: stretchOf(shocked, options, paths.years),
      },
      batchShare,
    );
  return barrierPricer(product, shareOf, paths.caveat);
}

/** What a barrier watches: the index, or a product's price as its options imply it. */
function watchedLevel(terms: Barrier & Instrument, market: Market): number | null {
  if (optionSpec(terms.symbol).forward === 'future') return market.curve.index ?? market.curve.spot;
  const options = market.options(terms);
  return ('reason' in options ? unquotedProduct(terms, market) : options.underlying)?.level ?? null;
}

/** No shock undoes a touch. */
export function isTouched(instrument: Instrument, market: Market): boolean {
  if (instrument.kind !== 'barrier') return false;
  if (market.state.touched.includes(instrument.id)) return true;
  if (optionSpec(instrument.symbol).settlesAt(instrument.expiry) <= market.state.time) return false;
  if (market.base !== market && isTouched(instrument, market.base)) return true;
  const level = watchedLevel(instrument, market);
  return level !== null && isThrough(instrument, level);
}

function isThrough({ direction, barrier }: Barrier, level: number): boolean {
  return direction === 'up' ? level >= barrier : level <= barrier;
}

/** A product's options can lag its price, and then only one of the two may be through the barrier. */
function doubtOfTouch(terms: Barrier & Instrument, market: Market): string | undefined {
  const { symbol } = terms;
  if (market.base !== market || !needsJointModel(terms) || settlesAt(terms) <= market.time) return;
  const { price, isQuoted } = market.state.products[symbol] ?? {};
  const implied = watchedLevel(terms, market);
  if (!price || !isQuoted || implied === null) return;
  if (isThrough(terms, price) === isThrough(terms, implied)) return;
  return `its barrier lies between ${symbol}'s price, ${price.toFixed(2)}, and the ${implied.toFixed(2)} that its options imply, which decides a touch`;
}

/** The model only splits the plain option's price between knock-in and knock-out. */
function barrierPricer(
  product: PathProduct & Barrier,
  shareOf: ShareOf | Unpriced,
  caveat?: string,
): PathPricer {
  return (market, resolution = FINE) => {
    const options = market.options(product);
    if ('reason' in options) return payoffRisk(product, market) ?? options;
    const plain = europeanPrice(product, options);
    const priceAt = (share: number): number =>
      plain * (product.knock === 'out' ? share : 1 - share);
    const doubt = doubtOfTouch(product, market);
    if (isTouched(product, market)) return { price: priceAt(0), caveat: doubt };
    if ('reason' in shareOf) return shareOf;
    if (options.t === 0 || options.forward === 0) return { price: priceAt(1) };
    const { mean, standardError } = shareOf(market, options, resolution);
    if (!needsJointModel(product)) return { price: priceAt(mean) };
    return { price: priceAt(mean), standardError: plain * standardError, caveat: doubt ?? caveat };
  };
}

function indexShare(terms: Barrier & Instrument): ShareOf {
  return (market, options, resolution) => {
    const spot = watchedLevel(terms, market) ?? options.forward;
    return { mean: survivingShare(terms, { market, options, spot }, resolution), standardError: 0 };
  };
}

function spreadPricer(
  product: Extract<PathProduct, { kind: 'spread' }>,
  base: OptionMarket,
  joint: JointModel,
): PathPricer {
  const paths = joint.spreadPaths(product);
  if ('reason' in paths) return () => paths;
  const spread = new CalendarSpread(product, paths);
  return (market, { batchShare } = FINE) => {
    const options = market.options(product);
    if ('reason' in options) return options;
    const [near, far] = [product.expiry, product.far].map((date) => market.curve.nodeOf(date));
    if (!near || !far) return { reason: 'one of its futures has no price' };
    if (options.t === 0) {
      return { price: intrinsicValue(far.forward - near.forward, product.strike, product.right) };
    }
    const stretch = stretchOf(options, base, paths.years);
    const payoff = spread.expectedPayoff(
      { near: near.forward, far: far.forward, stretch },
      batchShare,
    );
    const { discount } = options;
    const standardError = discount * payoff.standardError;
    return { price: discount * payoff.mean, standardError, caveat: paths.caveat };
  };
}

/** The deviation that is left to expiry, over the one that was simulated. */
function stretchOf(options: OptionMarket, base: OptionMarket, simulatedYears: number): number {
  return (options.atmVol / base.atmVol) * Math.sqrt(options.volTime / simulatedYears);
}
