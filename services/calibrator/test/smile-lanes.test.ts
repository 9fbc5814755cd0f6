import { deskConfigSchema } from '@vixd/desk';
import { QuoteCache, standardCalendar as calendar } from '@vixd/market';
import { SimulatedMarket } from '@vixd/simulator';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { FitLanes } from '../src/lanes/fit-lanes.ts';
import { LatestRecords } from '../src/latest-records.ts';
import { calibratorSettings } from '../src/settings.ts';
import { Share } from '../src/share.ts';

const starts = vi.hoisted(() => []);

// The threads' own code, run in this one.
vi.mock('@vixd/service', async (original) => ({
  ...(await original()),
  answerRequests: (start) => starts.push(start),
  Thread: class {
    constructor(file, setup) {
      const answer = starts[file === 'fit-thread.js' ? 0 : 1](setup);
      this.call = async (order) => answer(order);
    }
    stop = async () => undefined;
  },
}));
await import('../src/lanes/fit-thread.ts');
await import('../src/lanes/apart-thread.ts');

const OPEN = Date.parse('2025-06-10T14:00:00Z');
const [JUNE, JULY] = ['smile:VIX:2025-06-18', 'smile:VIX:2025-07-16'];

function running(timing = {}) {
  const cache = new QuoteCache();
  const terms = { seed: 1, regime: 'calm', start: OPEN, calendar, underlyings: ['VIX', 'VXX'] };
  const opening = new SimulatedMarket(terms).opening();
  const latest = new LatestRecords({ now: () => 0, publish: () => undefined });
  const lanes = new FitLanes(
    {
      ...{ latest, follower: { cache }, share: new Share(), log: console, isLeading: () => true },
      desk: deskConfigSchema.parse({}),
      timing: calibratorSettings.parse(timing),
    },
    { lastCurve: () => undefined, onFit: () => undefined, onOptions: () => undefined },
  );
  onTestFinished(() => lanes.stop());
  const send = (quotes) => {
    for (const quote of quotes) cache.apply(quote);
    lanes.request({ symbols: new Set(quotes.map(({ symbol }) => symbol)) });
  };
  const statusOf = (name) => latest.shown().get(name)?.status;
  const until = (name, status) =>
    expect.poll(() => statusOf(name), { timeout: 60_000 }).toBe(status);
  return { opening, latest, lanes, send, statusOf, until };
}

describe('a smile', { timeout: 120_000 }, () => {
  it('is stale once its quotes are withdrawn, without waiting for a whole fit', async () => {
    const { opening, send, statusOf, until } = running({ fitIntervalMs: 600_000 });
    send(opening);
    await until(JULY, 'ok');
    const options = opening.filter(({ kind, symbol }) => kind === 'option' && symbol === 'VIX');
    const july = options.filter(({ expiry }) => JULY.endsWith(expiry));
    const withdrawn = (quotes, time) =>
      quotes.map((one) => ({ ...one, time, bid: undefined, ask: undefined, last: undefined }));

    send(withdrawn(july, OPEN + 1));
    await until(JULY, 'stale');
    expect(statusOf(JUNE)).toBe('ok');
    send(july.map((one) => ({ ...one, time: OPEN + 2 })));
    await until(JULY, 'ok');
    send(withdrawn(options, OPEN + 3));
    await until(JUNE, 'stale');
  });

  it("that comes from VXX's surface is stale while VXX's source is interrupted", async () => {
    const { opening, latest, lanes, send, statusOf, until } = running();
    const [name, price] = ['smile:VIXY:2025-07-18', { kind: 'etp', symbol: 'VIXY', last: 50 }];
    const others = opening.filter(({ symbol }) => symbol !== 'VIXY');
    send([...others, { ...price, time: OPEN }]);
    await until(name, 'ok');

    latest.setOutages([{ symbols: ['VXX'], reason: 'The source is interrupted.' }]);
    send([{ ...price, time: OPEN + 1 }]);
    await until(name, 'stale');
    expect([statusOf('smiles:VIXY'), statusOf(JULY)]).toEqual(['stale', 'ok']);
    latest.setOutages([]);
    lanes.restart();
    lanes.request();
    await until(name, 'ok');
  });
});
