import type { Market } from '../market/market.ts';
import type { Underlying } from '../market/underlying.ts';
import type { Unpriced } from '../market/unpriced.ts';
import type { Contracts, Lot } from '../positions/contracts.ts';
import {
  equityFutureKey,
  type Future,
  type Instrument,
  type PathProduct,
  type Share,
} from '../positions/instrument.ts';
import { digitalPrice, digitalRisk } from './digital.ts';
import { payoffRisk } from './payoff.ts';
import { RiskTable } from './risk-table.ts';
import { linearRisk, sumOfRisks, type UnitRisk } from './unit-risk.ts';
import { unquotedProduct } from './unquoted-barrier.ts';
import { stripRisk, vanillaPrice, vanillaRisk } from './vanilla.ts';

/** The slower cycle's figures for path products, by their ids. */
export type Estimates = ReadonlyMap<string, UnitRisk | Unpriced>;

/** A book's contracts in one market. */
export interface Valuation {
  table: RiskTable;
  /** For each lot that has a price. */
  risks: (UnitRisk | undefined)[];
}

/** Prices and sensitivities in one market. */
export class Valuer {
  readonly market: Market;
  readonly #estimates: Estimates;
  readonly #known = new WeakMap<Contracts, Valuation>();

  constructor(market: Market, estimates: Estimates = new Map()) {
    this.market = market;
    this.#estimates = estimates;
  }

  /** It is kept, since the start of the day is asked for again on every fit. */
  valuationOf(contracts: Contracts): Valuation {
    const known = this.#known.get(contracts);
    if (known) return known;
    const table = new RiskTable(contracts.list.length);
    const risks = contracts.lots.map((lot) => {
      const { strip, first, end } = lot;
      const options = strip && this.market.options(strip);
      if (!strip || !options || 'reason' in options) return this.#oneByOne(lot, contracts, table);
      table.reasons.fill(options.caveat, first, end);
      return stripRisk(strip, options, table, first);
    });
    const valuation = { table, risks };
    this.#known.set(contracts, valuation);
    return valuation;
  }

  riskOf(instrument: Instrument): UnitRisk | Unpriced {
    if (instrument.kind === 'future' || instrument.kind === 'share') {
      const underlying = heldUnderlying(instrument, this.market);
      return 'reason' in underlying
        ? orPayoff(underlying, instrument, this.market)
        : linearRisk(underlying);
    }
    const options = this.market.options(instrument);
    if ('reason' in options) {
      if (!unquotedProduct(instrument, this.market))
        return orPayoff(options, instrument, this.market);
    } else if (instrument.kind === 'vanilla') return vanillaRisk(instrument, options);
    else if (instrument.kind === 'digital') return digitalRisk(instrument, options);
    const estimate = this.#estimates.get(instrument.id);
    if (!estimate) return { reason: 'the slower cycle has yet to price it' };
    return 'reason' in estimate ? estimate : carryForward(estimate, this.market);
  }

  /** A lone contract, or a strip that has no smile. */
  #oneByOne(lot: Lot, { list }: Contracts, table: RiskTable): UnitRisk | undefined {
    const priced = list.slice(lot.first, lot.end).flatMap(({ instrument, size }, index) => {
      const risk = this.riskOf(instrument);
      table.reasons[lot.first + index] = 'reason' in risk ? risk.reason : risk.caveat;
      if ('reason' in risk) return [];
      table.set(lot.first + index, risk);
      return { risk, size };
    });
    return lot.strip && priced.length > 0 ? sumOfRisks(priced) : priced.at(0)?.risk;
  }
}

/** The price alone, of anything that has a formula. */
export function formulaPrice(
  instrument: Exclude<Instrument, PathProduct>,
  market: Market,
): number | Unpriced {
  if (instrument.kind === 'future' || instrument.kind === 'share') {
    const underlying = heldUnderlying(instrument, market);
    return 'reason' in underlying
      ? priceOf(orPayoff(underlying, instrument, market))
      : underlying.level;
  }
  const options = market.options(instrument);
  if ('reason' in options) return priceOf(orPayoff(options, instrument, market));
  return (instrument.kind === 'vanilla' ? vanillaPrice : digitalPrice)(instrument, options);
}

function orPayoff(unpriced: Unpriced, instrument: Instrument, market: Market): UnitRisk | Unpriced {
  return (instrument.kind === 'share' ? undefined : payoffRisk(instrument, market)) ?? unpriced;
}

function priceOf(risk: UnitRisk | Unpriced): number | Unpriced {
  return 'reason' in risk ? risk : risk.price;
}

function heldUnderlying(held: Future | Share, market: Market): Underlying | Unpriced {
  if (held.kind === 'share') return market.underlying(held.symbol);
  if (held.equity) return market.underlying(equityFutureKey(held.expiry));
  const underlying = market.underlying(held.expiry);
  if ('reason' in underlying || market.curve.nodeOf(held.expiry)) return underlying;
  if (underlying.caveat) return { reason: `it has no quote, and ${underlying.caveat}` };
  return { ...underlying, caveat: 'it has no quote, so its price is interpolated on the curve' };
}

/** Moves an estimate to a newer market by its own delta and gamma. */
function carryForward(estimate: UnitRisk, market: Market): UnitRisk | Unpriced {
  const risk: UnitRisk = { ...estimate, exposures: [] };
  for (const exposure of estimate.exposures) {
    const underlying = market.underlying(exposure.underlying.key);
    if ('reason' in underlying) return underlying;
    const move = underlying.level - exposure.underlying.level;
    const delta = exposure.delta + exposure.gamma * move;
    risk.price += ((exposure.delta + delta) / 2) * move;
    risk.exposures.push({ ...exposure, underlying, delta, blackDelta: delta });
  }
  risk.price = Math.max(risk.price, 0);
  return risk;
}
