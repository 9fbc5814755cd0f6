import { DAY_MS, instrumentId, isMarketQuote, standardCalendar } from '@vixd/market';
import { SimulatedMarket } from '@vixd/simulator';
import { describe, expect, it, onTestFinished } from 'vitest';
import { databento } from '../src/databento/index.ts';
import { ibkr } from '../src/ibkr/index.ts';
import { DatabentoStandIn } from './databento/stand-in.ts';
import { IbkrStandIn } from './ibkr/stand-in.ts';
import { MID_SESSION, runSource, StandInMarket } from './kit/index.ts';

describe.each([
  { source: databento, start: DatabentoStandIn.start },
  { source: ibkr, start: IbkrStandIn.start },
])('$source.name', ({ source, start }) => {
  async function run(market, symbols: string[]) {
    const standIn = await start(market);
    onTestFinished(() => standIn.close());
    const env = { ...standIn.env, VIXD_FEED_SYMBOLS: symbols.join() };
    return runSource(source, env, { now: market.now });
  }

  it("finds the S&P 500's contracts and another product's options, when asked for them", async () => {
    const simulation = { seed: 1, regime: 'calm', start: MID_SESSION, calendar: standardCalendar };
    const symbols = ['SPX', 'ES', 'SPY', 'UVXY'];
    const quotes = new SimulatedMarket({
      ...simulation,
      underlyings: ['SPX', 'UVXY'],
      spxContracts: 400,
    })
      .opening()
      .filter((quote) => isMarketQuote(quote) && symbols.includes(quote.symbol))
      .map((quote) => ({ ...quote, last: quote.kind === 'index' ? quote.last : undefined }));
    const names = new Set(quotes.map(({ kind, symbol, root }) => `${root ?? symbol} ${kind}`));
    expect([...names].sort()).toEqual([
      ...['ES future', 'SPX index', 'SPX option', 'SPXW option'],
      ...['SPY etp', 'UVXY etp', 'UVXY option'],
    ]);
    const still = { now: () => MID_SESSION, quotes, events: quotes, onQuotes: () => undefined };
    await (await run(still, symbols)).catchesUp(still);
  });

  it('finds the futures that were listed overnight', async () => {
    const market = new StandInMarket({ start: Date.parse('2026-03-17T16:00:00Z') });
    const { catchesUp } = await run(market, ['VX']);
    const isFuture = ({ kind, expiry }) => kind === 'future' && expiry > '2026-03-19';
    const listed = () => market.quotes.filter(isFuture).map(instrumentId);
    await catchesUp(market, isFuture);
    const before = listed();
    market.advance(2 * DAY_MS);
    expect(listed().length).toBeGreaterThan(before.length);
    await catchesUp(market, isFuture);
  });
});
