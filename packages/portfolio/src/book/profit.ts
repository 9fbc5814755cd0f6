import { DAY_MS, isoTime } from '@vixd/market';
import type { Profit } from '@vixd/records';
import type { Market } from '../market/market.ts';
import type { Underlying } from '../market/underlying.ts';
import type { Instrument, OptionTerms } from '../positions/instrument.ts';
import type { Position } from '../positions/position.ts';
import { VOL_POINT, type UnitRisk } from '../pricing/unit-risk.ts';

/** An underlying's move since the start of the day. The three parts add up to `whole`. */
interface Move {
  whole: number;
  futures: number;
  roll: number;
  basis: number;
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

  /** Gives the position's profit: from its own price if it has one, or else from the day's start. */
  add(
    { quantity, price }: Position,
    instrument: Instrument,
    opening: number | undefined,
    now: number,
  ): number | null {
    const start = price ?? opening;
    if (start === undefined) {
      this.#unmeasured += 1;
      return null;
    }
    const size = quantity * instrument.multiplier;
    const profit = size * (now - start);
    this.#total += profit;
    this.#measured += 1;
    if (opening !== undefined) this.#parts.trading += size * (opening - start);
    else if (instrument.kind === 'future') this.#parts.futures += profit;
    return profit;
  }

  /** Splits a contract's move since the day's start into its causes. */
  explain(instrument: Instrument, size: number, opening: UnitRisk, now: UnitRisk): void {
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
    parts.volatility += (size * opening.vega * this.#volMove(instrument, now)) / VOL_POINT;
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
  #volMove(terms: OptionTerms & Instrument, { vol }: UnitRisk): number {
    const now = this.#market.options(terms.symbol, terms.expiry);
    const then = this.#opening?.options(terms.symbol, terms.expiry);
    if ('reason' in now || !then || 'reason' in then) return 0;
    const strike = terms.kind === 'spread' ? now.forward : terms.strike;
    return (vol ?? now.volAt(strike).vol) - then.volAt(strike, now.forward).vol;
  }
}
