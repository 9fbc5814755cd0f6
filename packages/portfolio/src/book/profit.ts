import { clockOf, DAY_MS, isoTime, type Instant } from '@vixd/market';
import type { ClosedPosition, Profit } from '@vixd/records';
import { NEAR_CLOSE_MS } from '../market/carry-over.ts';
import type { Start } from '../market/market-state.ts';
import type { Market } from '../market/market.ts';
import type { Underlying } from '../market/underlying.ts';
import { contractsOf, type Lot } from '../positions/contracts.ts';
import { isEquity, productOf, type Instrument, type OptionTerms } from '../positions/instrument.ts';
import type { Position } from '../positions/position.ts';
import type { RiskTable } from '../pricing/risk-table.ts';
import { VOL_POINT, type UnitRisk } from '../pricing/unit-risk.ts';
import { startOf } from './start.ts';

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

/** By position, with NaN for none. */
export interface PositionProfits {
  profits: Float64Array;
  starts: Float64Array;
  /** The time of a start that is neither the previous close nor the position's own price. */
  lateStarts: Map<number, string>;
}

/** Explains a book's profit by the sensitivities that each position had at the start of the day. */
export class ProfitAccount {
  readonly #market: Market;
  readonly #opening: Market | undefined;
  readonly #days: number;
  readonly #moves = new Map<Underlying, Move>();
  readonly #times = new Map<Instant, string>();
  readonly #parts = { futures: 0, gamma: 0, volatility: 0, time: 0, roll: 0, basis: 0, trading: 0 };
  #total = 0;
  #equity: number | undefined;
  #measured = 0;
  #unmeasured = 0;
  #lateStart: Instant | undefined;
  #closeStart: Instant | undefined;
  #smilesSince: Instant | undefined;

  constructor(market: Market, opening: Market | undefined) {
    this.#market = market;
    this.#opening = opening;
    this.#days = opening ? (market.time - opening.time) / DAY_MS : 0;
  }

  /**
   * Measures each position from its own price if it has one, or else from the day's start. `now` and
   * `opening` are its contracts' prices.
   */
  measure(
    positions: readonly Position[],
    now: Float64Array,
    opening?: Float64Array,
  ): PositionProfits {
    const { list, lots, places, sizes } = contractsOf(positions);
    const openingPrices = new Float64Array(list.length).fill(NaN);
    const lateSince = new Array<Instant | undefined>(list.length);
    const isOnEquity = new Uint8Array(list.length);
    for (const { instrument, first, end } of lots) {
      if (isEquity(instrument)) isOnEquity.fill(1, first, end);
      const start = this.#startOf(instrument);
      if (!start || !opening) continue;
      openingPrices.set(opening.subarray(first, end), first);
      if (start.fromClose) this.#closeStart = start.since;
      else lateSince.fill(start.since, first, end);
    }
    const profits = new Float64Array(positions.length).fill(NaN);
    const result = { profits, starts: profits.slice(), lateStarts: new Map<number, string>() };
    for (let index = 0; index < positions.length; index++) {
      const place = places[index];
      if (place < 0 || Number.isNaN(now[place])) continue;
      const [atOpening, since, own] = [
        openingPrices[place],
        lateSince[place],
        positions[index].price,
      ];
      const start = (result.starts[index] = own ?? atOpening);
      if (Number.isNaN(start)) {
        this.#unmeasured += 1;
        continue;
      }
      const profit = (profits[index] = sizes[index] * (now[place] - start));
      this.#total += profit;
      this.#measured += 1;
      if (isOnEquity[place]) this.#equity = (this.#equity ?? 0) + profit;
      if (!Number.isNaN(atOpening)) this.#parts.trading += sizes[index] * (atOpening - start);
      else if (list[place].instrument.kind === 'future') this.#parts.futures += profit;
      if (since === undefined || own !== undefined) continue;
      result.lateStarts.set(index, this.#noteLateStart(since));
    }
    return result;
  }

  /** A deleted row counts as a closing trade at its last price. */
  addClosed({ profit, since }: ClosedPosition): void {
    if (profit === null) {
      this.#unmeasured += 1;
      return;
    }
    this.#total += profit;
    this.#parts.trading += profit;
    this.#measured += 1;
    if (since !== undefined) this.#noteLateStart(Date.parse(since));
  }

  /** Splits a lot's move since the day's start into its causes. */
  explain(lot: Lot, opening: UnitRisk, tables: Tables): void {
    const { instrument, size } = lot;
    const parts = this.#parts;
    const start = this.#startOf(instrument);
    if (!start) return;
    for (const { underlying, delta, gamma } of opening.exposures) {
      let move = this.#moves.get(underlying);
      if (!move) this.#moves.set(underlying, (move = this.#moveOf(underlying)));
      parts.futures += size * delta * move.futures;
      parts.roll += size * delta * move.roll;
      parts.basis += size * delta * move.basis;
      parts.gamma += (size * gamma * move.whole * move.whole) / 2;
    }
    if (instrument.kind === 'future' || instrument.kind === 'share') return;
    const fittedAt = this.#opening?.state.surfaces[instrument.symbol]?.time ?? 0;
    if (fittedAt > start.since + NEAR_CLOSE_MS) {
      this.#smilesSince = Math.max(this.#smilesSince ?? 0, fittedAt);
    }
    parts.time += this.#timeProfit(lot, opening, start);
    parts.volatility += this.#volatilityProfit(instrument, lot, tables);
  }

  /** A book with no positions has made nothing. One that has them and no measure has no figure. */
  figures(isEmpty: boolean): Profit | null {
    if (this.#measured === 0 && (!isEmpty || this.#unmeasured > 0)) return null;
    const opened = this.#opening && this.#days > 0 ? this.#opening.time : undefined;
    const since = this.#lateStart ?? this.#closeStart ?? opened;
    const explained = Object.values(this.#parts).reduce((sum, part) => sum + part, 0);
    return {
      total: this.#total,
      since: since === undefined ? null : isoTime(since),
      fromClose: this.#lateStart === undefined,
      smilesSince: this.#smilesSince === undefined ? undefined : isoTime(this.#smilesSince),
      ...this.#parts,
      remainder: this.#total - explained,
      equity: this.#equity,
      unmeasured: this.#unmeasured,
    };
  }

  /** A price that was first seen just now is no start: the profit from it would be a false zero. */
  #startOf(instrument: Instrument): Start | undefined {
    const start = this.#opening && startOf(instrument, this.#opening.state);
    return start && (start.fromClose || start.since < this.#market.time) ? start : undefined;
  }

  #noteLateStart(since: Instant): string {
    this.#lateStart = Math.max(this.#lateStart ?? 0, since);
    const text = this.#times.get(since) ?? isoTime(since);
    this.#times.set(since, text);
    return text;
  }

  /** Uses today's loadings: a product has rolled and reset since the start of the day was stored. */
  #moveOf(then: Underlying): Move {
    const now = this.#market.underlying(then.key);
    const openingCurve = this.#opening?.curve;
    if ('reason' in now || !openingCurve) {
      const settled = /^\d/.test(then.key) ? this.#market.settledFuture(then.key) : undefined;
      const whole = settled ? settled.forward - then.level : 0;
      return { whole, futures: whole, roll: 0, basis: 0 };
    }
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

  /** SPX's options age on the variance clock, and the shortest are gone within a calendar day. */
  #timeProfit(
    { instrument, size }: Lot,
    { theta, thetaToClose }: UnitRisk,
    { since }: Start,
  ): number {
    const [{ time, calendar }, close] = [this.#market, this.#opening?.nextClose ?? since];
    if (isEquity(instrument) && time <= close && since < close) {
      const clock = clockOf(calendar, 'equity');
      return (size * thetaToClose * clock.years(since, time)) / clock.years(since, close);
    }
    const hasOwnTime = productOf(instrument) !== undefined;
    return size * theta * (hasOwnTime ? (time - since) / DAY_MS : this.#days);
  }

  /** Delta already counts the ride along the smile, so only the rest is a move in volatility. */
  #volatilityProfit(terms: OptionTerms & Instrument, lot: Lot, tables: Tables): number {
    const now = this.#market.options(terms);
    const then = this.#opening?.options(terms);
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
