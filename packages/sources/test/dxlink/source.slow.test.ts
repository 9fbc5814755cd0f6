import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { isMarketQuote, MINUTE_MS, OPTION_SPECS } from '@vixd/market';
import { eventually, lacksRealData, realData } from '@vixd/testing';
import { describe, expect, it, onTestFinished } from 'vitest';
import { MAX_FRAME_BYTES } from '../../src/dxlink/frames.ts';
import { dxlink } from '../../src/dxlink/index.ts';
import { tastytrade } from '../../src/dxlink/tastytrade.ts';
import { configureSource } from '../../src/settings.ts';
import { describeSource } from '../kit/conformance.ts';
import { runSource, StandInMarket } from '../kit/index.ts';
import { startDxlink } from './stand-in.ts';

describeSource('dxlink through tastytrade', { source: dxlink, start: startDxlink });

const isCore = ({ symbol }) => ['VIX', 'VX'].includes(symbol);

async function connect(quirks = {}, { isDxfeed = false, start = undefined } = {}) {
  const market = new StandInMarket({ start });
  const standIn = await startDxlink(market, quirks);
  onTestFinished(() => standIn.close());
  const env = { ...(isDxfeed ? standIn.dxfeedEnv : standIn.env), VIXD_FEED_SYMBOLS: 'VIX,VX' };
  return { market, standIn, run: runSource(dxlink, env, { now: market.now }) };
}

describe('dxlink', () => {
  it("serves dxFeed's own customers from their profiles, with the quotes' own times", async () => {
    const quirks = { datesQuotes: true, config: 'absent' };
    const { market, standIn, run } = await connect(quirks, { isDxfeed: true });
    market.advance(5000);
    await run.catchesUp(market, isCore);
    const options = market.quotes.filter((quote) => isCore(quote) && quote.kind === 'option');
    expect(run.sent).toEqual(expect.arrayContaining(options));

    standIn.expireSession();
    expect((await run.reaches('refused')).reason).toContain('VIXD_DXLINK_TOKEN');
    expect(standIn.logins).toBe(2);
    expect(JSON.stringify(run.logLines)).not.toContain('ipf-password');
  });

  it.each([
    ['a demo token', { level: 'demo', indexLateMs: 15 * MINUTE_MS }],
    ['an index that arrives late', { indexLateMs: 15 * MINUTE_MS }],
  ])('labels every quote as delayed, given %s', async (_, quirks) => {
    const { market, run } = await connect(quirks);
    await run.catchesUp(market, isCore);
    const stamps = run.sent.filter(isMarketQuote).map((one) => `${one.time} ${one.delaySeconds}`);
    expect([...new Set(stamps)]).toEqual([`${market.now() - 15 * MINUTE_MS} 900`]);
  });

  it('names a symbol that never quotes', async () => {
    const { run } = await connect({ mute: ['/VXJ26:XCBF'] });
    await eventually('the warning', () => run.logLines.join().includes('have not quoted'));
    const futures = run.state().groups.find(({ name }) => name === 'VX futures');
    expect(futures).toMatchObject({ quoted: futures.listed - 1, neverQuoted: ['/VXJ26:XCBF'] });
  });

  it('follows a new listing the next morning, and takes no failure for it', async () => {
    const { market, run } = await connect({}, { start: Date.parse('2026-03-18T13:10:00Z') });
    const futures = () => market.quotes.filter(({ kind }) => kind === 'future');
    const before = futures().map(({ expiry }) => expiry);
    await run.reaches('connected');
    market.advance(26 * 60 * MINUTE_MS);
    const listed = futures().filter(({ expiry }) => !before.includes(expiry));
    expect(listed.length).toBeGreaterThan(0);
    await run.catchesUp(
      market,
      (one) => one.kind === 'future' && one.symbol === 'VX' && !before.includes(one.expiry),
    );
    expect(run.state().failures).toBe(0);
  });

  it('keeps the link alive at the pace that the server asks for', async () => {
    const { standIn } = await connect({ keepaliveSeconds: 2 });
    const isKeepalive = ({ from, message }) => from === 'client' && message.type === 'KEEPALIVE';
    await eventually('keepalives', () => standIn.frames.filter(isKeepalive).length >= 3, 25_000);
  });

  it('waits when it is told to, and tries again after a fault of the server', async () => {
    const failures = [{ status: 503 }, { status: 429, headers: { 'Retry-After': '1' } }];
    const { run } = await connect({ failures });
    await run.reaches('connected');
    const waits = run.logLines.map((line) => JSON.parse(line)).filter(({ waitMs }) => waitMs);
    expect(waits).toMatchObject([
      { reason: expect.stringContaining('HTTP 503') },
      { waitMs: 1000 },
    ]);
  });

  it('gives up on tokens that keep being refused, after one login, and shows none', async () => {
    const { standIn, run } = await connect({ refusesTokens: true });
    await run.reaches('refused');
    expect(standIn.requests.filter((line) => line.startsWith('POST'))).toEqual([
      'POST /oauth/token',
    ]);
    for (const token of standIn.issued) expect(run.logLines.join()).not.toContain(token);
  });

  it('hides an expired access token that the vendor echoes', async () => {
    const { standIn, run } = await connect();
    await run.reaches('connected');
    standIn.expireSession();
    await eventually('the echo', () => run.logLines.join().includes('Bearer *** has expired'));
  });

  it.each([
    ['over the limit', 'x'.repeat(MAX_FRAME_BYTES + 1), /Max payload size/],
    ['that is not JSON', '{"type":', /not JSON/],
  ])('starts afresh after a frame %s', async (_, frame, reason) => {
    const { market, standIn, run } = await connect();
    await run.reaches('connected');
    for (const { socket } of standIn.sessions) socket.send(frame);
    await eventually('the fault', () => reason.test(run.logLines.join()));
    market.advance(5000);
    await run.catchesUp(market, isCore);
  });

  it('names the variables that it lacks', () => {
    expect(() => configureSource(dxlink, { VIXD_TASTYTRADE_CLIENT_SECRET: 'a' })).toThrow(
      /VIXD_TASTYTRADE_REFRESH_TOKEN/,
    );
  });
});

describe.skipIf(lacksRealData())("tastytrade's recorded listings", () => {
  it('give their contracts', async () => {
    const sample = (name) =>
      JSON.parse(readFileSync(realData(`feeds/dxlink/tastytrade-${name}.json`), 'utf8'));
    const answers = {
      oauth: { access_token: 'a' },
      'api-quote-tokens': { data: { token: 'b', 'dxlink-url': 'ws://127.0.0.1:1/delayed' } },
      instruments: { data: sample('futures') },
      'option-chains': { data: sample('nested-option-chain') },
    };
    const server = createServer(({ url }, response) =>
      response.end(JSON.stringify(answers[url.split('/')[1]])),
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close());
    const url = `http://127.0.0.1:${server.address().port}`;
    const nothing = () => undefined;
    const { listings, isDelayed } = await tastytrade({
      url,
      clientSecret: 'c',
      refreshToken: 'd',
    }).admit({
      ...{ signal: new AbortController().signal, now: Date.now, pacer: () => nothing },
      ...{ heard: nothing, hide: nothing, wanted: { futures: ['LE'], options: [OPTION_SPECS[0]] } },
    });
    expect(isDelayed).toBe(true);
    expect(Object.fromEntries(listings)).toMatchObject({
      '/LEQ26:XCME': { kind: 'future', symbol: 'LE', expiry: '2026-08-31' },
      '.SPY260804C500': { root: 'SPY', expiry: '2026-08-04', strike: 500, right: 'C' },
      '.SPY260805P505': { root: 'SPY', expiry: '2026-08-05', strike: 505, right: 'P' },
    });
  });
});
