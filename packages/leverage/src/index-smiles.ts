import { leverageOn, type Product } from '@vixd/etp';
import { slabTime, Smile, VolSurface } from '@vixd/local-vol';
import {
  stockClose,
  yearsBetween,
  type Calendar,
  type Instant,
  type IsoDate,
  type VarianceClock,
} from '@vixd/market';
import type { LocalVol } from '@vixd/records';
import type { Outcomes } from './outcomes.ts';
import { resetOutcomes, type ExpiryOutcomes } from './reset-outcomes.ts';

export interface LeveragedProduct {
  product: Product;
  /** Its leverage until the next close, if the index has moved since the last. */
  effectiveLeverage?: number;
}

export interface IndexSmileInputs {
  /** VXX's, with at least one slab, and the market time that it was fitted at. */
  localVol: LocalVol;
  fittedAt: Instant;
  calendar: Calendar;
  clock: VarianceClock;
  products: readonly LeveragedProduct[];
  expiries: readonly IsoDate[];
}

/** What VXX's surface says of one product's options of one expiry. */
export interface IndexSmile {
  /** On a forward of 1, so that a strike is divided by the product's own forward. */
  smile: Smile;
  leverage: number;
  /** The numerical error of its volatilities. */
  volError: number;
}

/** One product's, by expiry. An expiry that has settled, or has no time value left, has none. */
export type IndexSmiles = ReadonlyMap<IsoDate, IndexSmile>;

/** The error is the worst at these strikes, in deviations from the forward. */
const CHECKED_AT = [-1.5, -0.75, 0, 0.75, 1.5];

/** Each product's smiles, from VXX's local volatility and a reset of leverage at every close. */
export function indexSmiles(inputs: IndexSmileInputs): IndexSmiles[] {
  const { localVol, fittedAt, calendar, clock, products } = inputs;
  const timing = { asOf: fittedAt, clock };
  const expiries = [...new Set(inputs.expiries)].filter((one) => stockClose(one) > fittedAt).sort();
  const closes = closesUpTo(expiries, fittedAt, calendar);
  const times = [
    0,
    ...closes.map(({ at }) => slabTime(localVol.slabs, timing, yearsBetween(timing.asOf, at))),
  ];
  const places = expiries.map(
    (expiry) => 1 + closes.findIndex(({ at }) => at === stockClose(expiry)),
  );
  // The index itself runs first. Its distance from VXX's smiles is the grid's error.
  const leverages = [
    closes.map(() => 1),
    ...products.map(({ product, effectiveLeverage }) =>
      closes.map(({ date }, day) => (day === 0 && effectiveLeverage) || leverageOn(product, date)),
    ),
  ];
  const surface = new VolSurface(localVol, [], timing);
  const dynamics = { slabs: localVol.slabs, forwardAt: (t: number) => surface.forwardAt(t) };

  const smiles = products.map(() => new Map<IsoDate, IndexSmile>());
  resetOutcomes(dynamics, { times, leverages, expiries: places }).forEach(([index, ...all], i) => {
    const t = yearsBetween(fittedAt, stockClose(expiries[i]));
    const published = surface.smileAt(t);
    if (!published) return;
    const gridError = worstGap(published, index.fine);
    all.forEach((outcomes, product) => {
      const leverage = leverageOn(products[product].product, expiries[i]);
      const found = smileOf(outcomes, t);
      if (!found) return;
      const volError = Math.abs(leverage) * gridError + worstGap(found, outcomes.rough);
      smiles[product].set(expiries[i], { smile: found, leverage, volError });
    });
  });
  return smiles;
}

/** Each trading day's close after `from`, and that of any expiry that is listed on another day. */
function closesUpTo(
  expiries: readonly IsoDate[],
  from: Instant,
  calendar: Calendar,
): { date: IsoDate; at: Instant }[] {
  const dates = new Map(expiries.map((date) => [stockClose(date), date]));
  const last = expiries.at(-1) ?? '';
  let date = calendar.previousTradingDay(calendar.closingDate(from));
  for (; date <= last; date = calendar.nextTradingDay(date)) dates.set(stockClose(date), date);
  return [...dates]
    .map(([at, day]) => ({ date: day, at }))
    .filter(({ at }) => at > from)
    .sort((a, b) => a.at - b.at);
}

function smileOf({ fine }: ExpiryOutcomes, t: number): Smile | undefined {
  return Smile.sample({ t, forward: 1 }, (strikes) =>
    strikes.map((strike) => fine.timeValueAt(strike) + Math.max(1 - strike, 0)),
  );
}

function worstGap(smile: Smile, outcomes: Outcomes): number {
  const { t, forward, atmVol } = smile;
  const gaps = CHECKED_AT.map((deviations) => {
    const moneyness = Math.exp(deviations * atmVol * Math.sqrt(t));
    const vol = outcomes.volAt(moneyness, t);
    return vol === null ? 0 : Math.abs(vol - smile.volAt(moneyness * forward));
  });
  return Math.max(...gaps);
}
