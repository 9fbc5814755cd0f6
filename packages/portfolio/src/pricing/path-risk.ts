import { DAY_MS, type IsoDate } from '@vixd/market';
import type { Market } from '../market/market.ts';
import type { Shock } from '../market/shock.ts';
import type { Underlying } from '../market/underlying.ts';
import type { Unpriced } from '../market/unpriced.ts';
import { needsJointModel, type PathProduct } from '../positions/instrument.ts';
import type { PathPricer } from './path-price.ts';
import { VOL_POINT, type Exposure, type UnitRisk } from './unit-risk.ts';
import { unquotedProduct } from './unquoted-barrier.ts';

/** In points. Wide, since a simulated price is not smooth at small scales. */
const FUTURE_BUMP = 0.1;
/** As a share of the ETP's price. */
const ETP_BUMP = 0.015;

type PriceUnder = (shock: Shock) => number;

/** Bump and revalue. The Black figures are the same ones, since no one volatility prices a path. */
export function pathRisk(
  product: PathProduct,
  pricer: PathPricer,
  market: Market,
): UnitRisk | Unpriced {
  const options = market.options(product);
  const unquoted = unquotedProduct(product, market);
  if ('reason' in options && !unquoted) return options;
  const quoted = 'reason' in options ? undefined : options;
  const etp = quoted?.spec.forward === 'carry' ? quoted.underlying : unquoted;
  const base = pricer(market);
  if ('reason' in base) return base;
  const priceUnder: PriceUnder = (shock) => {
    const bumped = pricer(market.shocked(shock));
    return 'reason' in bumped ? base.price : bumped.price;
  };
  return {
    price: base.price,
    exposures: etp
      ? [etpExposure(etp, base.price, priceUnder)]
      : futuresOf(product, market).map((future) => futureExposure(future, priceUnder)),
    vega: (priceUnder({ volShift: VOL_POINT }) - priceUnder({ volShift: -VOL_POINT })) / 2,
    theta: priceUnder({ elapsedMs: DAY_MS }) - base.price,
    thetaToClose:
      priceUnder({ elapsedMs: market.nextClose - market.time, onClock: true }) - base.price,
    vol: null,
    standardError: base.standardError,
    caveat: quoted?.caveat ?? base.caveat ?? caveatOf(product, market),
  };
}

function caveatOf(product: PathProduct, { curve }: Market): string | undefined {
  return !needsJointModel(product) && curve.index === null
    ? 'VIX is not quoted, so its barrier is measured from a level that the futures imply'
    : undefined;
}

/** A spread depends on its two futures, and a barrier on the whole curve up to its expiry. */
function futuresOf(product: PathProduct, market: Market): Underlying[] {
  const onCurve = market.curve.nodes.map((node) => node.expiry);
  const isReached = (_: IsoDate, index: number): boolean =>
    index === 0 || onCurve[index - 1] < product.expiry;
  const expiries =
    product.kind === 'spread' ? [product.expiry, product.far] : onCurve.filter(isReached);
  return expiries.map((expiry) => market.underlying(expiry)).filter((found) => 'level' in found);
}

function futureExposure(underlying: Underlying, priceUnder: PriceUnder): Exposure {
  const deltaAfter = (parallel: number): number => {
    const [down, up] = [-FUTURE_BUMP, FUTURE_BUMP].map((own) =>
      priceUnder({
        forward: ({ expiry, forward }) =>
          forward + parallel + (expiry === underlying.key ? own : 0),
      }),
    );
    return (up - down) / (2 * FUTURE_BUMP);
  };
  const gamma = (deltaAfter(FUTURE_BUMP) - deltaAfter(-FUTURE_BUMP)) / (2 * FUTURE_BUMP);
  return exposureOf(underlying, deltaAfter(0), gamma);
}

function etpExposure(underlying: Underlying, price: number, priceUnder: PriceUnder): Exposure {
  const [farDown, down, up, farUp] = [-3, -1, 1, 3].map((bumps) =>
    priceUnder({ productScale: 1 + bumps * ETP_BUMP }),
  );
  const step = ETP_BUMP * underlying.level;
  const gamma = (farUp - 2 * price + farDown) / (3 * step) ** 2;
  return exposureOf(underlying, (up - down) / (2 * step), gamma);
}

function exposureOf(underlying: Underlying, delta: number, gamma: number): Exposure {
  return { underlying, delta, gamma, blackDelta: delta, blackGamma: gamma };
}
