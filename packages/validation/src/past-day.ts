import { splitFactor, type ProductTable } from '@vixd/etp';
import type { IsoDate, OptionQuote } from '@vixd/market';
import { tightMid, type DailyClose, type Instrument } from '@vixd/portfolio';

/** A close and the next one. Positions are taken at the first, and their result comes at the second. */
export class PastDay {
  readonly close: DailyClose;
  readonly next: DailyClose;
  /** The options whose mids are prices at both closes, with the change in those. */
  readonly options: (OptionQuote & { change: number })[];

  readonly #products: ProductTable;

  constructor(close: DailyClose, next: DailyClose, products: ProductTable) {
    this.#products = products;
    this.close = close;
    this.next = next;
    const isPlain = ({ root }: OptionQuote): boolean => root === undefined;
    const later = new Map(next.options.filter(isPlain).map((one) => [keyOf(one), tightMid(one)]));
    this.options = close.options.filter(isPlain).flatMap((quote) => {
      const [before, after] = [tightMid(quote), later.get(keyOf(quote))];
      return before === undefined || after === undefined
        ? []
        : { ...quote, change: after - before };
    });
  }

  /** A contract's real change in points, straight from the files and from no model. */
  changeOf(instrument: Instrument): number | undefined {
    if (instrument.kind === 'future') return this.futureChange(instrument.expiry);
    // Files may or may not be adjusted for a split, so its day has no result.
    const product = this.#products.get(instrument.symbol);
    if (product && splitFactor(product, this.close.date, this.next.date) !== 1) return undefined;
    if (instrument.kind === 'share') return this.#change('levels', instrument.symbol);
    if (instrument.kind !== 'vanilla') return undefined;
    const key = keyOf(instrument);
    return this.options.find((option) => keyOf(option) === key)?.change;
  }

  futureChange(expiry: IsoDate): number | undefined {
    return this.#change('futures', expiry);
  }

  #change(prices: 'futures' | 'levels', key: string): number | undefined {
    const [before, after] = [this.close[prices].get(key), this.next[prices].get(key)];
    return before === undefined || after === undefined ? undefined : after - before;
  }
}

type Terms = Pick<OptionQuote, 'symbol' | 'expiry' | 'strike' | 'right'>;

function keyOf({ symbol, expiry, strike, right }: Terms): string {
  return `${symbol}:${expiry}:${strike}${right}`;
}

/** The quoted strike nearest to a target, unless even that is over a tenth away. */
export function nearestStrike<Option extends Terms>(
  options: readonly Option[],
  target: number,
): Option | undefined {
  const distance = ({ strike }: Terms): number => Math.abs(strike / target - 1);
  return options
    .filter((option) => distance(option) <= 0.1)
    .sort((a, b) => distance(a) - distance(b))
    .at(0);
}
