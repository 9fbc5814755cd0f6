import { localVolAt } from '@vixd/local-vol';
import { settlementTime, yearsBetween, type IsoDate } from '@vixd/market';
import type { Envelope, RecordSet } from '@vixd/records';
import { BATCHES, isJointProduct, walkJoint, type AnyModel, type AnySlv } from '@vixd/slv';
import type { Market } from '../market/market.ts';
import type { OptionMarket } from '../market/option-market.ts';
import type { Unpriced } from '../market/unpriced.ts';
import type { Barrier, OptionTerms, SpreadOption } from '../positions/instrument.ts';
import type { SpreadPaths } from './calendar-spread.ts';
import type { EtpPaths } from './etp-barrier.ts';
import { productPaths } from './product-paths.ts';
import { blackDeviation, meanGrowth } from './stretched-paths.ts';

/** A joint model of any form, as far as pricing needs it. */
export type PathModel = AnySlv & Pick<Envelope, 'asOf' | 'reasons'>;

interface Simulated {
  years: number;
  caveat?: string;
}

/** The ETP is observed about once a day, within these bounds. */
const [FEWEST_STEPS, MOST_STEPS] = [16, 96];

/** And at these shares of a step, since a near barrier's fate is settled in the first hours. */
const EARLY_STEPS = [1 / 64, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 3 / 4, 3 / 2, 5 / 2];

/** Steps that may have touched the barrier lie, on average, this many deviations short of it. */
const SHORT_OF_BARRIER = 0.6;

/** Beyond this factor between the model's volatility and a product's own, its price is in doubt. */
const FURTHEST_STRETCH = 1.5;

const MOVE_TOGETHER =
  'the joint model moves futures an even number of months apart together, which understates it';

const UNFITTED_LEG =
  "its nearer future has no fitted options, so that future's volatility is another month's";

/** The whole-curve model, unless it is not followed or has no fit and the other has one. */
export function pathModelName(records: RecordSet): 'slv' | 'slv:curve' {
  return records['slv:curve']?.model ? 'slv:curve' : 'slv';
}

/** Draws the paths that products need from the published joint model. */
export class JointModel {
  readonly #record: PathModel | undefined;
  readonly #sampling: { paths: number; seed: number };
  readonly #drawn = new Map<string, Float64Array[]>();

  constructor(record: PathModel | undefined, { paths, seed }: { paths: number; seed: number }) {
    this.#record = record;
    this.#sampling = { paths, seed };
  }

  spreadPaths(terms: SpreadOption): (SpreadPaths & Simulated) | Unpriced {
    const covered = this.#covering(terms);
    if ('reason' in covered) return covered;
    const { model } = covered;
    const legs = [terms.expiry, terms.far];
    const [first, last] = legs.map((expiry) => jointExpiries(this.#record).indexOf(expiry));
    if (first < 0 || last < 0) {
      return { reason: `${legs[first < 0 ? 0 : 1]} is not a monthly future of the joint model` };
    }
    const years = Math.min(covered.years, model.futures[first].t);
    const [near, far] = this.#once(legs.join(), () => {
      const [stop] = walkJoint({ model, stops: [years], last, ...this.#sampling });
      return [first, last].map((future) => stop.future(future).map(safeLog));
    });
    const isFitted = this.#record?.VIX.slices.some(({ expiry }) => expiry === terms.expiry);
    const shareFactor = model.version !== 2 && (last - first) % 2 === 0;
    const caveat = shareFactor ? MOVE_TOGETHER : isFitted ? undefined : UNFITTED_LEG;
    return {
      near,
      far,
      means: [meanGrowth(near), meanGrowth(far)],
      batches: BATCHES,
      years,
      caveat,
    };
  }

  /** By time and then by path, the logarithm of a product over its forward, about once a day. */
  productLogs(
    terms: Barrier,
    { calendar, products, state }: Market,
  ): (Pick<EtpPaths, 'logReturns' | 'elapsed' | 'mean' | 'batches'> & Simulated) | Unpriced {
    const { symbol, expiry } = terms;
    const covered = this.#covering(terms);
    if ('reason' in covered) return covered;
    const { model, years } = covered;
    const product = products.get(symbol);
    if (!product) return { reason: `the joint model does not cover ${symbol}` };
    if (product.index !== 'short-term' && model.version !== 2) {
      return { reason: `only the whole-curve form of the joint model covers ${symbol}` };
    }
    const steps = Math.min(Math.max(Math.ceil(365 * years), FEWEST_STEPS), MOST_STEPS);
    const elapsed = [...EARLY_STEPS, ...Array.from({ length: steps }, (_, step) => step + 1)]
      .map((step) => step / steps)
      .sort((a, b) => a - b);
    const times = elapsed.map((share) => years * share);
    const { effectiveLeverage } = state.products[symbol] ?? {};
    const walk = { model, calendar, product, effectiveLeverage, times, ...this.#sampling };
    const logReturns = this.#once(`${symbol}:${expiry}`, () =>
      productPaths(walk).map((levels) => levels.map(safeLog)),
    );
    const mean = meanGrowth(logReturns[times.length - 1]);
    return { logReturns, elapsed, mean, batches: BATCHES, years };
  }

  /** The same, for a product with a smile. Its local volatility sizes a step at the barrier. */
  etpPaths(
    terms: Barrier,
    market: Market,
    options: OptionMarket,
  ): (EtpPaths & Simulated) | Unpriced {
    const { symbol, barrier, direction } = terms;
    const isFitted = isJointProduct(symbol);
    if (isFitted && this.#record?.model && this.#record.VXX.slices.length === 0) {
      return { reason: 'the joint model was not fitted to VXX options' };
    }
    const drawn = this.productLogs(terms, market);
    if ('reason' in drawn) return drawn;
    const { logReturns, elapsed, years } = drawn;
    const slabs = market.state.surfaces[symbol]?.localVol.slabs ?? [];
    const inward = direction === 'up' ? -SHORT_OF_BARRIER : SHORT_OF_BARRIER;
    const stepDeviations = elapsed.map((share, step) => {
      const length = years * (share - (elapsed[step - 1] ?? 0));
      const middle = years * share - length / 2;
      const slab = slabs.find(({ to }) => to >= middle) ?? slabs[slabs.length - 1];
      const deviationAt = (level: number): number => localVolAt(slab, level) * Math.sqrt(length);
      return deviationAt(barrier * Math.exp(inward * deviationAt(barrier)));
    });
    const paths = { ...drawn, stepDeviations, carry: options.carry * years };
    if (isFitted) return paths;

    // The model is fitted to VXX alone. Any other product is given its own options' volatility.
    const stretch = stretchTo(options.atmVol * Math.sqrt(years), logReturns[logReturns.length - 1]);
    const isFar = Math.max(stretch, 1 / stretch) > FURTHEST_STRETCH;
    const gap = `its options have ${stretch.toFixed(2)} times the volatility that the joint model gives ${symbol}`;
    const stretched = logReturns.map((logs) => logs.map((log) => stretch * log));
    return { ...paths, logReturns: stretched, caveat: isFar ? gap : undefined };
  }

  #covering({ symbol, expiry }: OptionTerms): { model: AnyModel; years: number } | Unpriced {
    const record = this.#record;
    if (!record?.model) {
      const cause = record?.reasons.at(0)?.replace(/\.$/, '');
      return { reason: `the joint model has no fit${cause ? ` (${cause})` : ''}` };
    }
    const { model } = record;
    const tenor = yearsBetween(Date.parse(record.asOf), settlementTime(symbol, expiry));
    if (tenor > model.horizon + 1e-6 || tenor <= 0) {
      const days = Math.floor(365 * model.horizon);
      return { reason: `it expires outside the ${days} days that the joint model covers` };
    }
    return { model, years: Math.min(tenor, model.horizon) };
  }

  #once(key: string, draw: () => Float64Array[]): Float64Array[] {
    const drawn = this.#drawn.get(key) ?? draw();
    this.#drawn.set(key, drawn);
    return drawn;
  }
}

function safeLog(value: number): number {
  return Math.log(Math.max(value, 1e-9));
}

/** What multiplies log returns so that an option at the money has this Black deviation. */
function stretchTo(deviation: number, logReturns: Float64Array): number {
  let stretch = 1;
  for (let round = 0; round < 3; round++)
    stretch *= deviation / blackDeviation(logReturns, stretch);
  return stretch;
}

/** The monthly futures that the joint model covers. There are none without a fit. */
export function jointExpiries(record: PathModel | undefined): IsoDate[] {
  return record?.model?.futures.map(({ expiry }) => expiry) ?? [];
}
