import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readHistoryFiles } from '@vixd/formats/files';
import { describe, expect, it, onTestFinished } from 'vitest';
import { occSymbol } from '../exchange-symbols.ts';
import { StandInMarket } from '../kit/index.ts';
import { lacksVendorClients, runPython } from '../vendor-clients.ts';
import { DatabentoStandIn, KEY } from './stand-in.ts';

describe.skipIf(lacksVendorClients())("Databento's Python package", () => {
  it('logs in to the stand-in, and reads the simulated market from it', async () => {
    const market = new StandInMarket();
    const standIn = await DatabentoStandIn.start(market);
    onTestFinished(() => standIn.close());
    const seen = await runPython(new URL('client.py', import.meta.url), String(standIn.port), KEY);

    const options = market.quotes.filter(
      ({ kind, symbol }) => kind === 'option' && symbol === 'VIX',
    );
    const isMarch = ({ expiry }) => expiry === '2026-03-18';
    const march = market.quotes.find((quote) => quote.kind === 'future' && isMarch(quote));
    const book = ({ time, bid = null, ask = null }) => [time, bid, ask];
    expect(options.length).toBeGreaterThan(500);
    expect(seen).toMatchObject({
      books: {
        ...Object.fromEntries(options.map((option) => [occSymbol(option), book(option)])),
        'VX/H6': book(march),
      },
      trades: { VIX: market.quotes.find(({ kind }) => kind === 'index').last },
      settlements: { 'VX/H6': ['2026-03-04', market.settlements.find(isMarch).last] },
      errors: [['SYMBOL_RESOLUTION_FAILED', 'Failed to resolve symbol NONE.OPT']],
      refusal: expect.stringContaining('Authentication failed'),
    });
  });

  it('writes files of each version that vixd reads', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'vixd-dbn-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const paths = await runPython(new URL('files.py', import.meta.url), folder);
    const time = Date.parse('2026-03-05T19:20:00Z');
    const march = { symbol: 'VX', expiry: '2026-03-18' };
    expect(paths).toHaveLength(6);
    for (const path of paths) {
      const { quotes, reports } = await readHistoryFiles([path]);
      expect(reports).toMatchObject([{ skipped: [], notes: ['Databento did not find NONE.FUT.'] }]);
      expect(quotes[0]).toEqual({ kind: 'index', symbol: 'VIX', time, last: 19.4 });
      expect(quotes[1]).toEqual({ kind: 'future', ...march, time, bid: 20, ask: 23 });
      const bids = Array.from({ length: 20_000 }, (_, tick) => (200_000 + tick) / 1e4);
      expect(quotes.slice(1, -1).map(({ bid }) => bid)).toEqual(bids);
      expect(quotes.at(-1)).toMatchObject({ ...march, date: '2026-03-05', last: 20.1234 });
    }
  });
});
