import {
  basketAtClose,
  leverageOn,
  splitFactor,
  TRADING_DAYS_A_YEAR,
  type Product,
  type ProductTable,
} from '@vixd/etp';
import { VX_FUTURE, type Calendar, type IsoDate } from '@vixd/market';
import type { DailyClose } from '@vixd/portfolio';

/** A month, like the implied volatility that it is set against. */
const WINDOW_DAYS = 21;
/** A return may span this many trading days, so that one missing close does not cost a month. */
const LONGEST_SPAN = 3;
/** In the logarithm. The least split is 2 for 1, which is 0.69. */
const LARGEST_STRAY = 0.45;
/** How near a whole ratio a stray must be to count as a split. */
const SPLIT_TOLERANCE = 0.08;

export interface RealisedInputs {
  closes: ReadonlyMap<IsoDate, DailyClose>;
  /** The days on which the futures moved as no market does. */
  slips: ReadonlySet<IsoDate>;
  calendar: Calendar;
  products: ProductTable;
}

interface Step {
  from: IsoDate;
  days: number;
  move: number;
}

/** Close-to-close volatility, of the front monthly future or of a product's market price. */
export class RealisedVolatility {
  readonly #inputs: RealisedInputs;
  readonly #steps = new Map<string, Step | undefined>();

  constructor(inputs: RealisedInputs) {
    this.#inputs = inputs;
  }

  /** Over the month up to a close, about a mean of zero. Undefined if any of its moves is unknown. */
  upTo(symbol: string, last: IsoDate): number | undefined {
    let [date, days, sumOfSquares] = [last, 0, 0];
    while (days < WINDOW_DAYS) {
      const key = symbol + date;
      if (!this.#steps.has(key)) this.#steps.set(key, this.#stepInto(symbol, date));
      const step = this.#steps.get(key);
      if (!step) return undefined;
      [date, days, sumOfSquares] = [step.from, days + step.days, sumOfSquares + step.move ** 2];
    }
    return Math.sqrt((TRADING_DAYS_A_YEAR * sumOfSquares) / days);
  }

  #stepInto(symbol: string, date: IsoDate): Step | undefined {
    const { closes, slips, calendar, products } = this.#inputs;
    const isFuture = symbol === VX_FUTURE.symbol;
    // Both prices are of one contract, so a roll is no move.
    const key = isFuture ? calendar.monthlyExpiriesAfter(date, 1)[0] : symbol;
    const priceOn = (day: IsoDate): number | undefined =>
      closes.get(day)?.[isFuture ? 'futures' : 'levels'].get(key);
    const price = priceOn(date);
    if (!price || (isFuture && slips.has(date))) return undefined;
    for (let [from, days] = [date, 1]; days <= LONGEST_SPAN; days++) {
      from = calendar.previousTradingDay(from);
      const before = priceOn(from);
      if (!before) continue;
      const [product, raw] = [products.get(symbol), Math.log(price / before)];
      const move = product ? this.#withoutSplit(product, raw, from, date) : raw;
      return move === undefined ? undefined : { from, days, move };
    }
    return undefined;
  }

  /** Closes may or may not be adjusted for a split, and the table of products lacks some splits. */
  #withoutSplit(product: Product, move: number, from: IsoDate, to: IsoDate): number | undefined {
    const expected = this.#expectedMove(product, from, to);
    const strayOf = (one: number): number => Math.abs(one - (expected ?? 0));
    const adjusted = move - Math.log(splitFactor(product, from, to));
    const nearer = strayOf(adjusted) < strayOf(move) ? adjusted : move;
    if (strayOf(nearer) <= LARGEST_STRAY) return nearer;
    if (expected === undefined) return undefined;
    const split = Math.sign(move - expected) * Math.log(Math.round(Math.exp(strayOf(move))));
    return strayOf(move - split) <= SPLIT_TOLERANCE ? move - split : undefined;
  }

  /** What the futures that it held say of a product's move. */
  #expectedMove(product: Product, from: IsoDate, to: IsoDate): number | undefined {
    const { closes, calendar } = this.#inputs;
    const { legs } = basketAtClose(calendar, product.index, from);
    const levelOn = (date: IsoDate): number =>
      legs.reduce(
        (sum, { expiry, weight }) => sum + weight * (closes.get(date)?.futures.get(expiry) ?? NaN),
        0,
      );
    const move = Math.log1p(leverageOn(product, to) * (levelOn(to) / levelOn(from) - 1));
    return Number.isFinite(move) ? move : undefined;
  }
}
