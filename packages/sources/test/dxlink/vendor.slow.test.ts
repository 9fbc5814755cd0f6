// The stand-in must satisfy dxFeed's own client and specification, or it only shares our guesses.
import { readFileSync } from 'node:fs';
import { DXLinkFeed, DXLinkWebSocketClient } from '@dxfeed/dxlink-api';
import { eventually, lacksRealData, realData } from '@vixd/testing';
import Ajv from 'ajv';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { WebSocket } from 'ws';
import { parse } from 'yaml';
import { dxlink } from '../../src/dxlink/index.ts';
import { runSource, StandInMarket } from '../kit/index.ts';
import { startDxlink, streamerSymbol } from './stand-in.ts';

async function serve(quirks = {}) {
  const market = new StandInMarket();
  const standIn = await startDxlink(market, quirks);
  onTestFinished(() => standIn.close());
  return { market, standIn };
}

function vendorClient({ VIXD_DXLINK_URL: url, VIXD_DXLINK_TOKEN: token }) {
  vi.stubGlobal('WebSocket', WebSocket);
  const client = new DXLinkWebSocketClient({ maxReconnectAttempts: 0, logLevel: 4 });
  const [states, errors] = [[], []];
  client.addAuthStateChangeListener((state) => states.push(state));
  client.addErrorListener((error) => errors.push(error));
  client.setAuthToken(token);
  client.connect(url);
  onTestFinished(() => client.disconnect());
  return { client, states, errors };
}

describe("dxFeed's own client, against the stand-in", () => {
  it('logs in, subscribes, and follows the simulated market', async () => {
    const { market, standIn } = await serve({ oneTypePerFrame: true });
    const { client, errors } = vendorClient(standIn.dxfeedEnv);
    const feed = new DXLinkFeed(client, 'AUTO');
    const naming = ['eventType', 'eventSymbol'];
    feed.configure({
      acceptDataFormat: 'COMPACT',
      acceptEventFields: {
        Quote: [...naming, 'bidPrice', 'askPrice'],
        Trade: [...naming, 'price'],
      },
    });
    const seen = {};
    feed.addEventListener((events) => {
      for (const { eventSymbol, bidPrice, askPrice, price } of events) {
        seen[eventSymbol] = price ?? `${bidPrice} ${askPrice}`;
      }
    });
    const quotes = () =>
      market.quotes.filter(({ symbol }) => ['VIX', 'VX', 'VXX'].includes(symbol));
    feed.addSubscriptions(
      quotes().map((one) => ({
        type: one.kind === 'index' ? 'Trade' : 'Quote',
        symbol: streamerSymbol(one),
      })),
    );
    for (let step = 0; step < 2; step++) {
      market.advance(30_000);
      const expected = quotes().map((one) => [
        streamerSymbol(one),
        one.last ?? `${one.bid ?? NaN} ${one.ask ?? NaN}`,
      ]);
      await expect.poll(() => seen, { timeout: 60_000 }).toEqual(Object.fromEntries(expected));
    }
    expect(errors).toEqual([]);
  });

  it('sees a bad token refused, and a good one expire', async () => {
    const { standIn } = await serve();
    const bad = vendorClient({ ...standIn.dxfeedEnv, VIXD_DXLINK_TOKEN: 'wrong' });
    await eventually(
      'the second prompt',
      () => standIn.logins === 1 && bad.client.getAuthState() === 'UNAUTHORIZED',
    );
    expect(bad.states).not.toContain('AUTHORIZED');

    const good = vendorClient(standIn.dxfeedEnv);
    await eventually('the login', () => good.states.includes('AUTHORIZED'));
    standIn.expireSession();
    await eventually('the expiry', () => good.errors.some(({ type }) => type === 'UNAUTHORIZED'));
  });
});

describe.skipIf(lacksRealData())("dxLink's specification", () => {
  it("admits every frame of the adapter's and of the stand-in's", async () => {
    const { market, standIn } = await serve();
    const env = { ...standIn.env, VIXD_FEED_SYMBOLS: 'VIX,VX' };
    const run = runSource(dxlink, env, { now: market.now });
    await run.catchesUp(market, ({ kind, symbol }) => kind === 'future' && symbol === 'VX');
    standIn.expireSession();
    await run.stop();

    const { components } = parse(readFileSync(realData('feeds/dxlink/asyncapi.yml'), 'utf8'));
    const ajv = new Ajv({ strict: false, validateSchema: false, logger: false });
    const validators = Object.values(components.messages).map(({ payload }) =>
      ajv.compile({ ...payload, components: { schemas: components.schemas } }),
    );
    const admits = (message) => validators.some((validate) => validate(message));
    expect(admits({ type: 'AUTH', channel: 0 })).toBe(false);
    expect(new Set(standIn.frames.map(({ message }) => message.type)).size).toBeGreaterThan(8);
    // Its schema calls `data` by the name `events`, though its examples and its client do not.
    const refused = standIn.frames.filter(
      ({ message }) => !admits({ ...message, events: message.data }),
    );
    expect(refused.map(({ message }) => JSON.stringify(message).slice(0, 200))).toEqual([]);
  });
});
