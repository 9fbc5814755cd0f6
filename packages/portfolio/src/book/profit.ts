import { DAY_MS, isoTime } from '@vixd/market';
import type { Profit } from '@vixd/records';
import type { Market } from '../market/market.ts';
import type { Underlying } from '../market/underlying.ts';
import { contractsOf, type Lot } from '../positions/contracts.ts';
import type { Instrument, OptionTerms } from '../positions/instrument.ts';
import type { Position } from '../positions/position.ts';
import type { RiskTable } from '../pricing/risk-table.ts';
import { VOL_POINT, type UnitRisk } from '../pricing/unit-risk.ts';

/** An underlying's move since the start of the day. The three parts add up to `whole`. */
interface Move {
  whole: number;
  futures: number;
  roll: number;
  basis: number;
}

interface Tables {
  start: RiskTable;
  now: RiskTable;
}

/** Explains a book's profit by the sensitivities that each position had at the start of the day. */
export class ProfitAccount {
  readonly #market: Market;
  readonly #opening: Market | undefined;
  readonly #days: number;
  readonly #moves = new Map<Underlying, Move>();
  readonly #parts = { futures: 0, gamma: 0, volatility: 0, time: 0, roll: 0, basis: 0, trading: 0 };
  #total = 0;
  #measured = 0;
  #unmeasured = 0;

  constructor(market: Market, opening: Market | undefined) {
    this.#market = market;
    this.#opening = opening;
    this.#days = opening ? (market.time - opening.time) / DAY_MS : 0;
  }

  /**
   * Gives each position's profit, or NaN: from its own price if it has one, or else from the day's
   * start. `now` and `opening` are its contracts' prices.
   */
  measure(positions: readonly Position[], now: Float64Array, opening?: Float64Array): Float64Array {
    const { list, places, sizes } = contractsOf(positions);
    const profits = new Float64Array(positions.length).fill(NaN);
    for (let index = 0; index < positions.length; index++) {
      const place = places[index];
      if (place < 0 || Number.isNaN(now[place])) continue;
      const atOpening = opening ? opening[place] : NaN;
      const start = positions[index].price ?? atOpening;
      if (Number.isNaN(start)) {
        this.#unmeasured += 1;
        continue;
      }
      const profit = (profits[index] = sizes[index] * (now[place] - start));
      this.#total += profit;
      this.#measured += 1;
      if (!Number.isNaN(atOpening)) this.#parts.trading += sizes[index] * (atOpening - start);
      else if (list[place].instrument.kind === 'future') this.#parts.futures += profit;
    }
    return profits;
  }

  /** Splits a lot's move since the day's start into its causes. */
  explain(lot: Lot, opening: UnitRisk, tables: Tables): void {
    const { instrument, size } = lot;
    const parts = this.#parts;
    for (const { underlying, delta, gamma } of opening.exposures) {
      let move = this.#moves.get(underlying);
      if (!move) this.#moves.set(underlying, (move = this.#moveOf(underlying)));
      parts.futures += size * delta * move.futures;
      parts.roll += size * delta * move.roll;
      parts.basis += size * delta * move.basis;
      parts.gamma += (size * gamma * move.whole * move.whole) / 2;
    }
    if (instrument.kind === 'future' || instrument.kind === 'share') return;
    parts.time += size * opening.theta * this.#days;
    parts.volatility += this.#volatilityProfit(instrument, lot, tables);
  }

  figures(): Profit | null {
    if (this.#measured === 0 && !this.#opening) return null;
    const explained = Object.values(this.#parts).reduce((sum, part) => sum + part, 0);
    return {
      total: this.#total,
      since: this.#opening ? isoTime(this.#opening.time) : null,
      ...this.#parts,
      remainder: this.#total - explained,
      unmeasured: this.#unmeasured,
    };
  }

  /** Uses today's loadings: a product has rolled and reset since the start of the day was stored. */
  #moveOf(then: Underlying): Move {
    const now = this.#market.underlying(then.key);
    const openingCurve = this.#opening?.curve;
    if ('reason' in now || !openingCurve) return { whole: 0, futures: 0, roll: 0, basis: 0 };
    const whole = now.level - then.level;
    let [lookedThrough, roll] = [0, 0];
    for (const { expiry, perPoint } of now.loadings) {
      const [before, after] = [openingCurve.nodeOf(expiry), this.#market.curve.nodeOf(expiry)];
      if (!before || !after) continue;
      lookedThrough += perPoint * (after.forward - before.forward);
      roll += perPoint * openingCurve.rollPerDay(before) * this.#days;
    }
    const basis = now.product !== undefined && now.loadings.length > 0 ? whole - lookedThrough : 0;
    return { whole, futures: whole - basis - roll, roll, basis };
  }

  /** Delta already counts the ride along the smile, so only the rest is a move in volatility. */
  #volatilityProfit(terms: OptionTerms & Instrument, lot: Lot, tables: Tables): number {
    const now = this.#market.options(terms.symbol, terms.expiry);
    const then = this.#opening?.options(terms.symbol, terms.expiry);
    if ('reason' in now || !then || 'reason' in then) return 0;
    const { strikes, sizes } = lot.strip ?? {
      strikes: [terms.kind === 'spread' ? now.forward : terms.strike],
      sizes: [lot.size],
    };
    let profit = 0;
    let move = 0;
    for (let index = 0; index < strikes.length; index++) {
      const strike = strikes[index];
      if (index === 0 || strike !== strikes[index - 1]) {
        const vol = tables.now.vol[lot.first + index];
        move =
          (Number.isNaN(vol) ? now.volAt(strike).vol : vol) - then.volAt(strike, now.forward).vol;
      }
      profit += sizes[index] * tables.start.vega[lot.first + index] * move;
    }
    return profit / VOL_POINT;
  }
}
