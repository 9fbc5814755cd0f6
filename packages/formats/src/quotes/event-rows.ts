import { readTicker } from '../symbol.ts';
import type { Row } from '../table/row.ts';
import { readRight, requireSides } from './option-terms.ts';
import type { QuoteLayout, RawEvent } from './quote-layout.ts';

/** Our own events, under their own field names. */
export const EVENT_TABLE: QuoteLayout = {
  name: 'events table',
  fields: [
    ...(['time', 'kind', 'symbol', 'root', 'expiry', 'strike', 'right'] as const),
    ...(['bid', 'ask', 'last', 'date', 'sharesOutstanding', 'origin', 'delaySeconds'] as const),
    ...(['days', 'zone'] as const),
  ],
  matches: (has) => has('kind') && has('symbol'),
  isRagged: true,
  prepare({ columns }, reading) {
    const { time } = reading.hints.supply(reading, {
      time: !('time' in columns || 'date' in columns),
    });
    return (row) => {
      const event = readEventRow(row, time ?? row.time());
      if (event.kind === 'option') requireSides(row);
      return [event];
    };
  },
};

export function readEventRow(row: Row, ts: string): RawEvent {
  const symbol = row.code('symbol');
  return {
    ts,
    kind: row.code('kind')?.toLowerCase(),
    symbol: symbol && (readTicker(symbol)?.symbol ?? symbol),
    root: row.code('root'),
    expiry: row.date('expiry'),
    strike: row.number('strike'),
    right: readRight(row),
    bid: row.number('bid'),
    ask: row.number('ask'),
    last: row.number('last'),
    date: row.date('date'),
    sharesOutstanding: row.number('sharesOutstanding'),
    delaySeconds: row.number('delaySeconds'),
    days: row.number('days'),
    origin: row.code('origin')?.toLowerCase(),
  };
}
