import { ES_FUTURE, MINI_FUTURE, optionSpec, VX_FUTURE, yearsBetween } from '@vixd/market';
import type {
  EquityRisk,
  ExpiryDelta,
  ExpiryVega,
  Hedge,
  ProductExposure,
  Risk,
  UnderlyingVega,
} from '@vixd/records';
import { equityLevel } from '../market/equity-prices.ts';
import type { Market } from '../market/market.ts';
import type { OptionMarket } from '../market/option-market.ts';
import type { Underlying } from '../market/underlying.ts';
import { isEquity, type Instrument, type OptionTerms } from '../positions/instrument.ts';
import type { Exposure, UnitRisk } from '../pricing/unit-risk.ts';

type LadderFigures = Pick<
  Risk,
  | 'delta'
  | 'netDelta'
  | 'blackNetDelta'
  | 'gamma'
  | 'blackGamma'
  | 'vega'
  | 'weightedVega'
  | 'vegaByExpiry'
  | 'vegaByUnderlying'
  | 'equity'
  | 'rollCarry'
  | 'products'
  | 'hedges'
>;

type Vega = ExpiryVega & { weight: number };

/** Adds up a book's exposures by underlying, and then looks each through to the futures once. */
export class Ladder {
  readonly #market: Market;
  readonly #exposures = new Map<string, Exposure>();
  readonly #vegas = new Map<string, Vega>();
  #holdsEquity = false;

  constructor(market: Market) {
    this.#market = market;
  }

  /** `size` is the quantity times the multiplier. */
  add(instrument: Instrument, size: number, { exposures, vega }: UnitRisk): void {
    for (const exposure of exposures) this.#addExposure(exposure, size);
    this.#holdsEquity ||= isEquity(instrument);
    if (instrument.kind === 'future' || instrument.kind === 'share') return;
    this.#addVega(instrument, size * vega);
  }

  figures(): LadderFigures {
    const { curve } = this.#market;
    const delta = this.#rungs();
    const vegaByExpiry = this.#vegasOf('volatility');
    return {
      delta,
      netDelta: sumOf(delta, (rung) => rung.dollarsPerPoint),
      blackNetDelta: sumOf(delta, (rung) => rung.blackDollarsPerPoint),
      gamma: sumOf(delta, (rung) => rung.gamma),
      blackGamma: sumOf(delta, (rung) => rung.blackGamma),
      vega: sumOf(vegaByExpiry, (rung) => rung.dollarsPerVolPoint),
      weightedVega: sumOf(vegaByExpiry, (rung) => rung.dollarsPerVolPoint * rung.weight),
      vegaByExpiry,
      vegaByUnderlying: this.#byUnderlying(vegaByExpiry),
      equity: this.#equity(),
      rollCarry: sumOf(delta, (rung, i) => rung.dollarsPerPoint * curve.rollPerDay(curve.nodes[i])),
      products: this.#products(),
      hedges: delta.map(hedgeOf).filter((hedge) => hedge.contracts !== 0 || hedge.minis !== 0),
    };
  }

  #addExposure(exposure: Exposure, size: number): void {
    const { underlying } = exposure;
    let sum = this.#exposures.get(underlying.key);
    if (!sum) {
      sum = { underlying, delta: 0, gamma: 0, blackDelta: 0, blackGamma: 0 };
      this.#exposures.set(underlying.key, sum);
    }
    sum.delta += size * exposure.delta;
    sum.gamma += size * exposure.gamma;
    sum.blackDelta += size * exposure.blackDelta;
    sum.blackGamma += size * exposure.blackGamma;
  }

  #addVega(terms: OptionTerms, dollars: number): void {
    const { symbol, expiry, root } = terms;
    const options = this.#market.options(terms);
    // An option that is priced with no smile, as after its expiry, has no vega. A barrier can.
    if ('reason' in options && dollars === 0) return;
    const key = (root ?? symbol) + expiry;
    let sum = this.#vegas.get(key);
    if (!sum) {
      const t = yearsBetween(this.#market.time, optionSpec(symbol).settlesAt(expiry, root));
      const weight =
        vegaWeight(365 * ('reason' in options ? t : options.t)) *
        Math.abs(this.#market.betaOf(symbol));
      sum = { underlying: symbol, ...(root && { root }), expiry, dollarsPerVolPoint: 0, weight };
      this.#vegas.set(key, sum);
    }
    sum.dollarsPerVolPoint += dollars;
  }

  #vegasOf(complex: OptionMarket['spec']['complex']): Vega[] {
    const endOf = ({ underlying, expiry, root }: Vega): number =>
      optionSpec(underlying).settlesAt(expiry, root);
    return [...this.#vegas.values()]
      .filter(({ underlying }) => optionSpec(underlying).complex === complex)
      .sort((a, b) => a.underlying.localeCompare(b.underlying) || endOf(a) - endOf(b));
  }

  #byUnderlying(vegas: readonly Vega[]): UnderlyingVega[] {
    return [...new Set(vegas.map(({ underlying }) => underlying))].map((underlying) => {
      const own = vegas.filter((rung) => rung.underlying === underlying);
      const scale = Math.abs(this.#market.betaOf(underlying));
      return {
        underlying,
        dollarsPerVolPoint: sumOf(own, (rung) => rung.dollarsPerVolPoint),
        scale,
      };
    });
  }

  #equity(): EquityRisk | undefined {
    if (!this.#holdsEquity) return undefined;
    const exposures = [...this.#exposures.values()];
    const delta = sumOf(exposures, (one) => one.delta * (one.underlying.perIndexPoint ?? 0));
    const [level = null, vegas] = [equityLevel(this.#market.state), this.#vegasOf('equity')];
    return {
      level,
      delta,
      dollars: delta * (level ?? 0),
      contracts: delta / ES_FUTURE.multiplier,
      gamma: sumOf(exposures, (one) => one.gamma * (one.underlying.perIndexPoint ?? 0) ** 2),
      vega: sumOf(vegas, (rung) => rung.dollarsPerVolPoint),
      weightedVega: sumOf(vegas, (rung) => rung.dollarsPerVolPoint * rung.weight),
      vegaByExpiry: vegas,
    };
  }

  #rungs(): ExpiryDelta[] {
    const rungs = new Map<string, ExpiryDelta>();
    for (const { expiry, forward, monthly } of this.#market.curve.nodes) {
      const zeros = { dollarsPerPoint: 0, contracts: 0, blackDollarsPerPoint: 0 };
      rungs.set(expiry, { expiry, forward, monthly, ...zeros, gamma: 0, blackGamma: 0 });
    }
    for (const { underlying, delta, gamma, blackDelta, blackGamma } of this.#exposures.values()) {
      for (const { expiry, perPoint } of underlying.loadings) {
        const rung = rungs.get(expiry);
        if (!rung) throw new Error(`${underlying.key} rests on ${expiry}, which is off the curve.`);
        rung.dollarsPerPoint += delta * perPoint;
        rung.contracts = rung.dollarsPerPoint / VX_FUTURE.multiplier;
        rung.blackDollarsPerPoint += blackDelta * perPoint;
        rung.gamma += gamma * perPoint * underlying.parallel;
        rung.blackGamma += blackGamma * perPoint * underlying.parallel;
      }
    }
    return [...rungs.values()];
  }

  #products(): ProductExposure[] {
    const products = new Map<string, ProductExposure>();
    const add = ({ product: symbol, level, loadings }: Underlying, delta: number): void => {
      if (symbol === undefined) return;
      const { shares = 0, dollars = 0 } = products.get(symbol) ?? {};
      const sums = { shares: shares + delta, dollars: dollars + delta * level };
      products.set(symbol, { symbol, ...sums, lookedThrough: loadings.length > 0 });
    };
    for (const { underlying, delta } of this.#exposures.values()) add(underlying, delta);
    return [...products.values()];
  }
}

/** The trade's rule of one over the root of time, held flat over an option's last week. */
function vegaWeight(days: number): number {
  return Math.sqrt(30 / Math.max(days, 7));
}

function hedgeOf({ expiry, monthly, dollarsPerPoint }: ExpiryDelta): Hedge {
  const offsetting = (dollars: number, size: number): number => 0 - Math.round(dollars / size);
  const contracts = offsetting(dollarsPerPoint, VX_FUTURE.multiplier);
  const left = dollarsPerPoint + contracts * VX_FUTURE.multiplier;
  const minis = monthly ? offsetting(left, MINI_FUTURE.multiplier) : 0;
  return { expiry, contracts, minis, residual: left + minis * MINI_FUTURE.multiplier };
}

function sumOf<T>(items: readonly T[], figure: (item: T, index: number) => number): number {
  return items.reduce((sum, item, index) => sum + figure(item, index), 0);
}
