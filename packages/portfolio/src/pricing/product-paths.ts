import { basketAtClose, leverageOn, type Product } from '@vixd/etp';
import { yearsBetween, type Calendar, type IsoDate } from '@vixd/market';
import { walkJoint, type AnyModel } from '@vixd/slv';

export interface ProductWalk {
  model: AnyModel;
  calendar: Calendar;
  product: Product;
  /** The leverage until the next close, which the day's move has taken away from the product's own. */
  effectiveLeverage: number | undefined;
  /** Rising, in years from the model's market time. */
  times: readonly number[];
  paths: number;
  seed: number;
}

/** From one close to the next, the product holds the same contracts. */
interface Day {
  end: number;
  leverage: number;
  /** A mid-term basket's futures, by their places in the model, with today's worth of each. */
  legs: { future: number; worth: number }[];
}

/**
 * By time and then by path, a product over its forward. Each day it earns its leverage times its
 * index's return, and it can lose everything but no more. Fees and interest are in the forward.
 */
export function productPaths(walk: ProductWalk): Float64Array[] {
  const { model, product, times, paths, seed } = walk;
  const days = daysOf(walk);
  const isIndex = product.index === 'short-term' && days.every(({ leverage }) => leverage === 1);
  const closes = isIndex ? [] : days.slice(0, -1).map(({ end }) => end);
  const last = Math.max(0, ...days.flatMap(({ legs }) => legs.map(({ future }) => future)));

  const observed: Float64Array[] = [];
  let [day, atClose, indexAtClose] = [0, new Float64Array(), new Float64Array()];
  for (const stop of walkJoint({ model, stops: [0, ...times, ...closes], last, paths, seed })) {
    const indexOn = ({ legs }: Day): Float64Array<ArrayBuffer> => {
      if (legs.length === 0) return Float64Array.from(stop.etp());
      const basket = new Float64Array(atClose.length);
      for (const { future, worth } of legs) {
        const levels = stop.future(future);
        for (let path = 0; path < basket.length; path++) basket[path] += worth * levels[path];
      }
      return basket;
    };
    if (stop.t === 0) {
      atClose = Float64Array.from(stop.etp());
      indexAtClose = indexOn(days[0]);
      continue;
    }
    const [levels, { leverage }] = [indexOn(days[day]), days[day]];
    for (let path = 0; path < levels.length; path++) {
      const growth = 1 + leverage * (levels[path] / indexAtClose[path] - 1);
      levels[path] = atClose[path] * Math.max(growth, 0);
    }
    if (times.includes(stop.t)) observed.push(levels);
    if (stop.t === closes[day]) [atClose, indexAtClose] = [levels, indexOn(days[++day])];
  }
  return observed;
}

function daysOf({ model, calendar, product, effectiveLeverage, times }: ProductWalk): Day[] {
  const start = Date.parse(model.marketTime);
  const legsOn = (date: IsoDate): Day['legs'] =>
    basketAtClose(calendar, product.index, calendar.previousTradingDay(date)).legs.map((leg) => {
      const future = model.futures.findIndex(({ expiry }) => expiry === leg.expiry);
      return { future, worth: leg.weight * model.futures[future].forward };
    });
  const days: Day[] = [];
  let date = calendar.closingDate(start);
  for (; (days.at(-1)?.end ?? 0) < times[times.length - 1]; date = calendar.nextTradingDay(date)) {
    const end = yearsBetween(start, calendar.closeTime(date));
    const leverage =
      (days.length === 0 && end > 0 && effectiveLeverage) || leverageOn(product, date);
    // The short-term index is the model's own ETP.
    if (end > 0)
      days.push({ end, leverage, legs: product.index === 'short-term' ? [] : legsOn(date) });
  }
  return days;
}
