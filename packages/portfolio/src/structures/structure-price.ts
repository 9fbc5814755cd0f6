import { VX_FUTURE } from '@vixd/market';
import { markDegraded, type Assessed, type PricedLeg, type StructurePrice } from '@vixd/records';
import { valuePackage, weightOf, type Package, type PriceInputs } from '../book/product-price.ts';
import type { Unpriced } from '../market/unpriced.ts';
import { productOf } from '../positions/instrument.ts';
import { legQuoteOf, packageSides } from './leg-quotes.ts';
import { payoffOf } from './payoff-profile.ts';
import { driversOf } from './profit-curve.ts';
import { legsOf, type Leg, type Part, type Structure } from './structure-syntax.ts';

const [MANY_TIMES, FEW_TICKS] = [20, 0.25];

/** The model's price beside the market's, each leg, and the payoff. */
export function priceStructure(
  structure: Structure,
  inputs: PriceInputs,
): Assessed<StructurePrice> | Unpriced {
  const { unit, ...whole } = packageOf(structure);
  const valued = valuePackage(whole, inputs);
  if ('reason' in valued) return valued;
  const { priced, prices, rows, market } = valued;
  const { records } = inputs;
  const priceOf = (leg: Leg): number => prices[whole.legs.indexOf(leg)];
  const traded = structure.parts.flatMap((part) => tradePrices(part, part.legs.map(priceOf)));
  const slips = structure.parts.flatMap((part) => slipIn(part, part.legs.map(priceOf)) ?? []);
  const quotes = whole.legs.map((leg, index) => ({
    weight: weightOf(leg, whole),
    ...legQuoteOf(
      leg.instrument,
      { price: prices[index], caveat: rows[index].reason },
      { records, market },
    ),
  }));
  const legs = whole.legs.map(({ instrument, quantity }, index): PricedLeg => {
    const { id: product, description, multiplier } = instrument;
    const { bid, ask, status, doubt } = quotes[index];
    const { value, delta, gamma, vega, theta, vol, equityDelta, equityGamma, equityVega } =
      rows[index];
    return {
      ...{ product, description, quantity, multiplier, price: prices[index], bid, ask },
      ...{ tradePrice: traded[index], value, vol, delta, gamma, vega, theta },
      ...{ equityDelta, equityGamma, equityVega, status, doubt },
    };
  });
  const held = whole.legs.map(({ instrument, quantity }, index) => {
    return {
      instrument,
      size: quantity * instrument.multiplier,
      cost: traded[index] ?? prices[index],
    };
  });
  const payoff = payoffOf(held, valued, records);
  const notes = [
    ...slips,
    ...priced.notes,
    ...quotes.flatMap(({ own }) => own.notes),
    ...('reason' in payoff ? [`There is no payoff, since ${payoff.reason}.`] : []),
  ];
  return {
    ...markDegraded(priced, ...quotes.flatMap(({ own }) => own.reasons)),
    notes: [...new Set(notes)],
    unit,
    packages: whole.packages,
    ...packageSides(quotes),
    cost: held.reduce((sum, { size, cost }) => sum + size * cost, 0),
    legs,
    payoff: 'reason' in payoff ? null : payoff,
  };
}

/** Points add up only if they are of one underlying, and each is worth the same. */
function packageOf(structure: Structure): Package & Pick<StructurePrice, 'unit'> {
  const legs = legsOf(structure);
  const { id, description } = structure;
  const points = legs.map(({ instrument }) => {
    const underlying = productOf(instrument) ? driversOf(instrument)[0] : VX_FUTURE.symbol;
    return `${underlying} ${instrument.multiplier}`;
  });
  if (new Set(points).size > 1) {
    return { id, description, legs, unit: 'dollars', multiplier: 1, packages: 1 };
  }
  const sizes = legs.map(({ quantity }) => Math.abs(quantity));
  const isWhole = sizes.every(Number.isInteger);
  const packages = isWhole ? sizes.reduce(commonDivisor) : Math.min(...sizes);
  return {
    id,
    description,
    legs,
    unit: 'points',
    multiplier: legs[0].instrument.multiplier,
    packages,
  };
}

function commonDivisor(a: number, b: number): number {
  return b === 0 ? a : commonDivisor(b, a % b);
}

/** A price with the model's sign reversed, or in dollars, is more often a slip than a trade. */
function slipIn({ quantity, legs, price }: Part, model: number[]): string | undefined {
  if (price === undefined) return undefined;
  const worth = legs.reduce((sum, leg, place) => sum + leg.quantity * model[place], 0) / quantity;
  const isOdd = price * worth < 0 || Math.abs(price) > MANY_TIMES * Math.abs(worth);
  return isOdd && Math.abs(price - worth) > FEW_TICKS
    ? `Check the price ${price}, against the model's ${worth.toFixed(2)}: it is read as what one costs to buy, in points, even in a sale.`
    : undefined;
}

/** Prices for a part's legs that add up to its own. One leg takes the gap, and none falls below 0. */
export function tradePrices({ quantity, legs, price }: Part, model: number[]): (number | null)[] {
  if (price === undefined) return legs.map(() => null);
  if (legs.length === 1) return [price];
  const ratios = legs.map((leg) => leg.quantity / quantity);
  const whole = ratios.reduce((sum, ratio, leg) => sum + ratio * model[leg], 0);
  const taker = ratios.findIndex((ratio) => ratio * (price - whole) >= 0);
  if (taker < 0) return model.map((one) => (one * price) / whole);
  return model.with(taker, model[taker] + (price - whole) / ratios[taker]);
}
