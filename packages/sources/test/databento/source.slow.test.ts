import { HOUR_MS, isMarketQuote, isTwoSided } from '@vixd/market';
import { eventually } from '@vixd/testing';
import { describe, expect, it, onTestFinished } from 'vitest';
import { databento } from '../../src/databento/index.ts';
import { configureSource } from '../../src/settings.ts';
import { MID_SESSION, pricesOf, runSource, StandInMarket } from '../kit/index.ts';
import { DatabentoStandIn, KEY } from './stand-in.ts';

const isWanted = ({ symbol }) => ['VIX', 'VX', 'VXX'].includes(symbol);

async function start({
  market = new StandInMarket(),
  unlicensed = [],
  env = {},
  timing = {},
} = {}) {
  const standIn = await DatabentoStandIn.start(market);
  onTestFinished(() => standIn.close());
  for (const dataset of unlicensed) standIn.unlicensed.add(dataset);
  const all = { ...standIn.env, VIXD_FEED_SYMBOLS: 'VIX,VX,VXX', ...env };
  return { market, standIn, ...runSource(databento, all, { now: market.now, timing }) };
}

describe('the Databento source', () => {
  it('sends only where the replay ends, whichever schema comes last', async () => {
    const market = new StandInMarket();
    for (let step = 0; step < 5; step++) market.advance(50_000);
    const { sent, catchesUp } = await start({ market });
    await catchesUp(market, isWanted);
    const prices = pricesOf(market.quotes);
    for (const quote of sent.filter(isMarketQuote)) expect(prices).toMatchObject(pricesOf([quote]));
    const settlements = sent.filter(({ kind }) => kind === 'settlement');
    expect(settlements).toEqual(market.settlements.filter(isWanted));
  });

  it('finds the closing quotes in the evening, behind the emptied books', async () => {
    const market = new StandInMarket({ start: MID_SESSION + 4.75 * HOUR_MS });
    const closing = market.quotes.filter(({ kind }) => kind === 'option').filter(isWanted);
    const time = MID_SESSION + 5.5 * HOUR_MS;
    const emptied = closing.map((quote) => ({ ...quote, time, bid: undefined, ask: undefined }));
    const evening = Object.assign(market, { now: () => MID_SESSION + 8 * HOUR_MS });
    evening.events.push(...emptied);
    const { sent } = await start({ market: evening });
    await expect
      .poll(() => pricesOf(sent, ({ kind }) => kind === 'option'), { timeout: 60_000 })
      .toEqual(pricesOf(closing));
  });

  it('follows a number to its new instrument', async () => {
    const { market, standIn, catchesUp } = await start();
    await catchesUp(market, isWanted);
    standIn.renumber();
    market.advance(30_000);
    await catchesUp(market, isWanted);
  });

  it('goes on with the datasets that the key may read, and names the others', async () => {
    const unlicensed = ['DBIX.CORE', 'EQUS.MINI'];
    const { market, state, catchesUp } = await start({ unlicensed, timing: { silenceMs: 3000 } });
    await catchesUp(market, (quote) => isWanted(quote) && 'expiry' in quote);
    const since = performance.now();
    await eventually('the limit on silence to pass', () => performance.now() - since > 3500);
    expect(state()).toMatchObject({ state: 'connected', failures: 0 });
    expect(state().notices).toContain(
      'There are no levels of VIX. DBIX.CORE says: A live data license is required to access DBIX.CORE.',
    );
  });

  it('stops when the key may read none', async () => {
    const { reaches } = await start({
      unlicensed: ['XCBF.PITCH'],
      env: { VIXD_FEED_SYMBOLS: 'VX' },
    });
    expect((await reaches('refused')).reason).toContain('license is required');
  });

  it.each([
    ['skipped records', (standIn) => standIn.tell('error', 7, 'Records were skipped'), 'skipped'],
    ['one silent dataset', (standIn) => standIn.goSilent('XCBF.PITCH'), 'from XCBF.PITCH'],
    ['bytes that are no DBN', (standIn) => standIn.sendRaw(Buffer.alloc(64)), 'cannot be read'],
  ])('starts again after %s', async (_, misbehave, reason) => {
    const { market, standIn, reaches, catchesUp, logLines } = await start({
      timing: { silenceMs: 3000 },
    });
    await reaches('connected');
    misbehave(standIn);
    market.advance(30_000);
    await eventually('the reason in the log', () => logLines.join().includes(reason));
    await catchesUp(market, isWanted);
  });

  it('stops at a deactivated key, and shows it nowhere', async () => {
    const { standIn, reaches, logLines, sent } = await start();
    await reaches('connected');
    await eventually('quotes', () => sent.some(isTwoSided));
    standIn.tell('error', 2, `API key ${KEY} was deactivated`);
    expect((await reaches('refused')).reason).toContain('API key *** was deactivated');
    expect(logLines.join()).not.toContain(KEY);
  });

  it.each([undefined, 'db-secret|symbols=all'])('asks for a key, given %s', (key) => {
    const env = { VIXD_DATABENTO_API_KEY: key, VIXD_DATABENTO_GATEWAY: '127.0.0.1:1' };
    expect(() => configureSource(databento, env)).toThrow(
      /^Set VIXD_DATABENTO_API_KEY (?!.*secret)/,
    );
  });
});
