import { formatEvent, type Quote } from '@vixd/market';
import { QuoteReader, type ReadOptions, type Source } from '../src/index.ts';

export type Content = string | Uint8Array;

export const NOW = Date.parse('2026-06-01T00:00:00Z');

export function sourceOf(content: Content, chunkBytes = 65_536, name = 'sample'): Source {
  const bytes = Buffer.from(content);
  return {
    name,
    async *open() {
      for (let at = 0; at < bytes.length; at += chunkBytes)
        yield bytes.subarray(at, at + chunkBytes);
    },
  };
}

/** Reads files as a command does. `events` are in a fixed order, so that files can be compared. */
export async function read(
  files: Content | Source | (Content | Source)[],
  options: ReadOptions = {},
) {
  const reader = new QuoteReader({ now: () => NOW, ...options });
  const quotes: Quote[] = [];
  for (const file of Array.isArray(files) ? files : [files]) {
    const source = typeof file === 'string' || file instanceof Uint8Array ? sourceOf(file) : file;
    for await (const batch of reader.read(source)) quotes.push(...batch);
  }
  quotes.push(...reader.finish());
  const events = inOrder(quotes.map((quote) => JSON.parse(formatEvent(quote))));
  return { events, ...reader.reports[0] };
}

export function inOrder<Event extends object>(events: Event[]) {
  const key = (event: Event) => JSON.stringify(event, Object.keys(event).sort());
  return events.toSorted((a, b) => (key(a) < key(b) ? -1 : 1));
}

/** One invented market, at 14:20 in New York, which every layout's sample spells in its own way. */
export function market(ts = '2026-03-05T19:20:00.000Z') {
  const option = { ts, kind: 'option', symbol: 'VIX' };
  return inOrder([
    { ts, kind: 'index', symbol: 'VIX', last: 19.4 },
    { ...option, expiry: '2026-03-18', strike: 20, right: 'C', bid: 1.5, ask: 1.6 },
    { ...option, expiry: '2026-03-18', strike: 20, right: 'P', bid: 1.35, ask: 1.45 },
    { ...option, expiry: '2026-04-01', strike: 12.5, right: 'C', bid: 8.1, ask: 8.4 },
    { ...option, expiry: '2026-04-01', strike: 12.5, right: 'P', ask: 0.05 },
  ]);
}

export const MARKET = market();

export const EVENT_LINES = MARKET.map((event) => `${JSON.stringify(event)}\n`).join('');

export const EVENT_TABLE = `ts,kind,symbol,expiry,strike,right,bid,ask,last
2026-03-05T19:20:00Z,index,VIX,,,,,,19.4
2026-03-05T19:20:00Z,option,VIX,2026-03-18,20,C,1.5,1.6,
2026-03-05T19:20:00Z,option,VIX,2026-03-18,20,P,1.35,1.45,
2026-03-05T19:20:00Z,option,VIX,2026-04-01,12.5,C,8.1,8.4,
2026-03-05T19:20:00Z,option,VIX,2026-04-01,12.5,P,0,0.05,
`;

export const INTERVALS = `underlying_symbol,quote_datetime,root,expiration,strike,option_type,close,bid_size,bid,ask_size,ask,underlying_bid,underlying_ask,active_underlying_price,open_interest
^VIX,2026-03-05 14:20:00,VIX,2026-03-18,20.000,C,1.5500,10,1.5000,20,1.6000,19.4000,19.4000,19.4000,700
^VIX,2026-03-05 14:20:00,VIX,2026-03-18,20.000,P,0.0000,10,1.3500,20,1.4500,19.4000,19.4000,19.4000,300
^VIX,2026-03-05 14:20:00,VIXW,2026-04-01,12.500,C,0.0000,10,8.1000,20,8.4000,19.4000,19.4000,19.4000,40
^VIX,2026-03-05 14:20:00,VIXW,2026-04-01,12.500,P,0.0000,0,0.0000,20,0.0500,19.4000,19.4000,19.4000,50
`;

export const CHAIN = `,contractSymbol,lastTradeDate,strike,lastPrice,bid,ask,volume,inTheMoney,currency
0,VIX260318C00020000,2026-03-04 19:58:02+00:00,20.0,1.9,1.5,1.6,4.0,False,USD
1,VIXW260401C00012500,2026-02-13 17:37:44+00:00,12.5,6.0,8.1,8.4,,True,USD
0,VIX260318P00020000,2026-03-05 15:00:00+00:00,20.0,1.4,1.35,1.45,1.0,True,USD
1,VIXW260401P00012500,2026-01-05 15:00:00+00:00,12.5,0.1,0.0,0.05,,False,USD
`;

export const QUOTE_TABLE = `
Cboe Volatility Index,Last: 19.4,Change:  0.4
"Date: March 5, 2026 at 2:20 PM EST",Bid: 0,Ask: 0,Size: 0*0,Volume: 0
Expiration Date,Calls,Last Sale,Net,Bid,Ask,Volume,Strike,Puts,Last Sale,Net,Bid,Ask,Volume
Wed Mar 18 2026,VIX260318C00020000,1.55,0.05,1.5,1.6,30,20.00,VIX260318P00020000,1.4,-0.05,1.35,1.45,12
Wed Apr 01 2026,VIXW260401C00012500,0,0,8.1,8.4,0,12.50,VIXW260401P00012500,0,0,0,0.05,0
`;

export const DELAYED_QUOTES = {
  timestamp: '2026-03-05 23:41:07',
  symbol: '_VIX',
  data: {
    symbol: '^VIX',
    current_price: 19.4,
    last_trade_time: '2026-03-05T14:20:00',
    options: [
      { option: 'VIX260318C00020000', bid: 1.5, ask: 1.6, last_trade_price: 1.55 },
      { option: 'VIX260318P00020000', bid: 1.35, ask: 1.45, last_trade_time: null },
      { option: 'VIXW260401C00012500', bid: 8.1, ask: 8.4 },
      { option: 'VIXW260401P00012500', bid: 0, ask: 0.05 },
    ],
  },
};
