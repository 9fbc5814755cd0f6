import type { PricedLeg, StructurePrice } from '@vixd/records';
import { useEffect } from 'preact/hooks';
import { dollars, exists, fixed, type Figure } from '../figures.ts';
import { useCalculation, type Calculation } from '../live/calculation.ts';
import { legText, setLegs, type Leg } from './ticket-state.ts';

/** The gateway's price of the ticket. Its legs are the ticket's, one for one. */
export function useTicketPrice(legs: readonly Leg[]): Calculation<StructurePrice> {
  const question = legs.length > 0 ? { leg: legs.map(legText) } : undefined;
  const calculation = useCalculation<StructurePrice>('structure', question);
  const priced = calculation.answer?.legs;
  // One leg of an address, or one that was typed over, may be the name of a whole structure.
  const isWider = priced !== undefined && priced.length !== legs.length;
  useEffect(() => {
    if (isWider) setLegs(priced.map(legOf));
  }, [isWider]);
  return isWider ? { isLoading: true } : calculation;
}

export function legOf({ product, quantity, tradePrice }: PricedLeg): Leg {
  const price = tradePrice === null ? undefined : Number(tradePrice.toFixed(4));
  return { instrument: product, quantity, price };
}

/** A price of the package, in its unit. */
export function quoted(price: Figure, answer: StructurePrice | undefined): string {
  if (answer && !exists(price)) return 'unknown';
  return answer?.unit === 'dollars' ? dollars(price) : fixed(price, 3);
}

/** Dollars, with the cents that one contract's figures need. */
export function digitsOf(amount: Figure): number {
  return exists(amount) && Math.abs(amount) >= 10_000 ? 0 : 2;
}
