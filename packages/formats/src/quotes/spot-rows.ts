import { INDEX_SYMBOLS } from '@vixd/market';
import { readTicker } from '../symbol.ts';
import type { Row } from '../table/row.ts';
import { readPrice } from './option-terms.ts';
import type { RawEvent } from './quote-layout.ts';

const MAX_REMEMBERED = 50_000;

/** A table repeats the underlying's price on each option's row. This gives each price once. */
export function spotReader(): (row: Row, symbol: string, ts: string) => RawEvent[] {
  const given = new Map<string, Map<string, number>>();
  return (row, symbol, ts) => {
    const [bid, ask] = [readPrice(row, 'spotBid'), readPrice(row, 'spotAsk')];
    const isShare = row.hasColumn('shareSpot') && !INDEX_SYMBOLS.includes(symbol);
    const last = readPrice(row, 'spot') || (isShare ? readPrice(row, 'shareSpot') : undefined);
    const isTwoSided = bid && ask && bid <= ask;
    const price = last || (isTwoSided ? (bid + ask) / 2 : undefined);
    const byTime = given.get(symbol) ?? new Map<string, number>();
    if (!price || byTime.get(ts) === price) return [];
    if (byTime.size >= MAX_REMEMBERED) byTime.clear();
    given.set(symbol, byTime.set(ts, price));
    const spot = spotEvent(symbol, ts, price);
    return [spot.kind === 'etp' && isTwoSided ? { ...spot, bid, ask } : spot];
  };
}

export function spotEvent(symbol: string, ts: string, last: unknown): RawEvent {
  return { ts, kind: readTicker(symbol)?.kind ?? 'etp', symbol, last };
}
