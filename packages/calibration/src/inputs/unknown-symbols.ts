import type { ProductTable } from '@vixd/etp';
import { listOf, SPY_FUND, type TickSnapshot } from '@vixd/market';

const MOST_NAMED = 12;

/** Names the quotes that no record takes in. */
export function describeUnknown(ticks: TickSnapshot, products: ProductTable): string[] {
  const isKnown = (symbol: string): boolean => symbol === SPY_FUND.symbol || products.has(symbol);
  const funds = Object.keys(ticks.etps).filter((symbol) => !isKnown(symbol));
  const notes: string[] = [];
  if (ticks.unknownUnderlyings) {
    const names = some(ticks.unknownUnderlyings);
    notes.push(`vixd does not know the options on ${names}, so their quotes are not fitted.`);
  }
  if (funds.length > 0) {
    notes.push(
      `The prices of ${some(funds)} are not used: no such product is in the configuration.`,
    );
  }
  return notes;
}

function some(symbols: readonly string[]): string {
  const rest = symbols.length > MOST_NAMED ? [`${symbols.length - MOST_NAMED} more`] : [];
  return listOf([...symbols.toSorted().slice(0, MOST_NAMED), ...rest]);
}
