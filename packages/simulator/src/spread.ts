import type { Random } from '@vixd/numerics';

/** How an instrument is quoted: a width that grows with the price up to a limit, on a tick grid. */
export interface SpreadRule {
  base: number;
  perPoint: number;
  widest: number;
  /** In cents. Options of 3.00 and over trade in nickels. */
  tick: (price: number) => number;
}

export interface Band {
  /** Absent when the price is too small to bid for. */
  bid?: number;
  ask: number;
}

const optionTick = (price: number): number => (price < 3 ? 1 : 5);

export const SPREAD_RULES = {
  monthlyVix: { base: 0.035, perPoint: 0.012, widest: 0.15, tick: optionTick },
  weeklyVix: { base: 0.045, perPoint: 0.04, widest: 0.3, tick: optionTick },
  liquid: { base: 0.05, perPoint: 0.06, widest: 0.45, tick: optionTick },
  lessLiquid: { base: 0.08, perPoint: 0.09, widest: 0.7, tick: optionTick },
  thin: { base: 0.07, perPoint: 0.13, widest: 1.5, tick: () => 5 },
  spx: { base: 0.15, perPoint: 0.012, widest: 9, tick: (price: number) => (price < 3 ? 5 : 10) },
  equityFuture: { base: 0, perPoint: 0, widest: 0, tick: () => 25 },
  equityFund: { base: 0.01, perPoint: 0, widest: 0.01, tick: () => 1 },
  monthlyFuture: { base: 0, perPoint: 0, widest: 0, tick: () => 5 },
  weeklyFuture: { base: 0.2, perPoint: 0, widest: 0.2, tick: () => 5 },
  product: { base: 0, perPoint: 0.0002, widest: 0.05, tick: () => 1 },
} satisfies Record<string, SpreadRule>;

export function widened(rule: SpreadRule, scale: number): SpreadRule {
  const { base, perPoint, widest, tick } = rule;
  return { base: base * scale, perPoint: perPoint * scale, widest: widest * scale, tick };
}

function widthAt(price: number, { base, perPoint, widest }: SpreadRule): number {
  return Math.min(base + perPoint * price, widest);
}

/** A bid and an ask around the fair price. They lean to one side at random, so mids are noisy. */
export function quoteAround(price: number, rule: SpreadRule, random: Random): Band {
  const width = widthAt(price, rule);
  const low = price - width * (0.35 + 0.3 * random.uniform());
  const high = low + width;
  const bidCents = Math.floor((100 * low) / rule.tick(low)) * rule.tick(low);
  const askCents = (Math.floor((100 * high) / rule.tick(high)) + 1) * rule.tick(high);
  return bidCents > 0 ? { bid: bidCents / 100, ask: askCents / 100 } : { ask: askCents / 100 };
}

/** A market maker moves a quote before the fair price reaches either side of it. */
export function stillHolds({ bid, ask }: Band, price: number, rule: SpreadRule): boolean {
  const margin = 0.25 * widthAt(price, rule);
  return (bid === undefined || bid + margin <= price) && price <= ask - margin;
}
