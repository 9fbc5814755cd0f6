import type { Market } from '../market/market.ts';
import type { Shock } from '../market/shock.ts';
import { contractsOf, instrumentsOf } from '../positions/contracts.ts';
import { isPathProduct, type Instrument } from '../positions/instrument.ts';
import type { PositionBook } from '../positions/position.ts';
import type { PathPricer } from '../pricing/path-price.ts';
import { FINE, type Resolution } from '../pricing/resolution.ts';
import { formulaPrice } from '../pricing/valuer.ts';

/** Reprices books in full under shocks. A contract is priced once however many books hold it. */
export class Revaluation {
  readonly #market: Market;
  readonly #pathPricers: ReadonlyMap<string, PathPricer>;
  readonly #instruments: Instrument[];
  /** For each book, the places of its contracts and their dollars per point. */
  readonly #holdings: { place: number; size: number }[][];

  constructor(
    books: readonly PositionBook[],
    market: Market,
    pathPricers: ReadonlyMap<string, PathPricer> = new Map(),
  ) {
    this.#market = market;
    this.#pathPricers = pathPricers;
    const held = instrumentsOf(books);
    this.#instruments = held.filter((one) => this.#price(one, market, FINE) !== undefined);
    const places = new Map(this.#instruments.map((instrument, place) => [instrument, place]));
    this.#holdings = books.map((book) =>
      contractsOf(book.positions).list.flatMap(({ instrument, size }) => {
        const place = places.get(instrument);
        return place === undefined ? [] : { place, size };
      }),
    );
  }

  /** How many of a book's positions the profits leave out. */
  unpricedIn({ positions }: PositionBook): number {
    const priced = new Set<object>(this.#instruments);
    return positions.filter(({ instrument }) => !priced.has(instrument)).length;
  }

  /** Each book's profit under each shock. Positions with no price are left out. */
  profits(shocks: readonly Shock[], resolution = FINE): number[][] {
    const before = this.#prices(this.#market, resolution);
    const profits = this.#holdings.map((): number[] => []);
    for (const shock of shocks) {
      const after = this.#prices(this.#market.shocked(shock), resolution);
      this.#holdings.forEach((holdings, book) => {
        let profit = 0;
        for (const { place, size } of holdings) profit += size * (after[place] - before[place]);
        profits[book].push(profit);
      });
    }
    return profits;
  }

  #prices(market: Market, resolution: Resolution): number[] {
    return this.#instruments.map((instrument) => {
      const price = this.#price(instrument, market, resolution);
      if (price === undefined) throw new Error(`A shock left ${instrument.id} with no price.`);
      return price;
    });
  }

  #price(instrument: Instrument, market: Market, resolution: Resolution): number | undefined {
    if (!isPathProduct(instrument)) {
      const price = formulaPrice(instrument, market);
      return typeof price === 'number' ? price : undefined;
    }
    const found = this.#pathPricers.get(instrument.id)?.(market, resolution);
    return found && 'price' in found ? found.price : undefined;
  }
}
