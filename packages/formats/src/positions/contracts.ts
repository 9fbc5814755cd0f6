import { findOptionSpec, SPY_FUND, splitRoot, type Calendar, type IsoDate } from '@vixd/market';
import { parseIndexFuture, type IndexFuture } from '../index-futures.ts';
import { HELD_SYMBOLS } from '../markets.ts';
import type { ReadOptions } from '../read-options.ts';
import { ANY_DATE, parseSymbol, type Contract } from '../symbol.ts';

export type HeldContract = Contract | IndexFuture;

export function contractOf(
  text: string | undefined,
  calendar: Calendar,
  near: IsoDate = ANY_DATE,
): HeldContract | undefined {
  if (!text) return undefined;
  return parseIndexFuture(text, near, calendar) ?? parseSymbol(text, near, calendar).contract;
}

/** Whether a contract is in vixd's markets, though it may be one that has no price. */
export function isHeld(contract: HeldContract, { products = [] }: ReadOptions): boolean {
  const { symbol } = splitRoot(contract.symbol);
  if (contract.kind === 'future' || findOptionSpec(symbol)) return true;
  if (contract.kind === 'option' && symbol === SPY_FUND.symbol) return false;
  return [contract.symbol, symbol].some(
    (one) => HELD_SYMBOLS.includes(one) || products.includes(one),
  );
}
