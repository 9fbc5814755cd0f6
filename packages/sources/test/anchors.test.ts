import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { eventually, lacksRealData, realData } from '@vixd/testing';
import { describe, expect, it, onTestFinished } from 'vitest';
import { dailyAdapter } from '../src/anchors/daily.ts';
import { proshares } from '../src/anchors/proshares.ts';
import { treasury } from '../src/anchors/treasury.ts';
import { runSource } from './kit/index.ts';

const BILLS = 'Date,"13 WEEKS BANK DISCOUNT","13 WEEKS COUPON EQUIVALENT"\n';
const CURVE = 'Date,"1 Mo","3 Mo","6 Mo","1 Yr"\n';
const FUND = 'Date,ProShares Name,Ticker,NAV,Shares Outstanding (000)\n';

/** Runs a source against a site that serves each file whose key is in the address. */
async function start(source, time, files, env = {}) {
  const server = createServer(({ url }, response) => {
    const [, body] = Object.entries(files).find(([key]) => new RegExp(key).test(url)) ?? [];
    response.writeHead(body === undefined ? 404 : 200).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const url = `http://127.0.0.1:${server.address().port}`;
  const addresses = { VIXD_TREASURY_URL: url, VIXD_PROSHARES_URL: url };
  return runSource(source, { ...addresses, ...env }, { now: () => Date.parse(time) });
}

describe("the Treasury's rates", () => {
  it('are dated at the close, and come from last year until this one has any', async () => {
    const run = await start(treasury, '2027-01-04T15:00:00Z', {
      '^/2027/': '',
      '^/2026/.*bill_rates': `${BILLS}12/31/2026,4.13,4.23\n`,
      '^/2026/.*yield_curve': `${CURVE}12/31/2026,4.1,4.2,4.3,4.4\n12/30/2026,4,4,4,4\n`,
    });
    expect((await run.reaches('connected')).notices).toEqual([]);
    const time = Date.parse('2026-12-31T21:00:00Z');
    const [rate, ...yields] = run.sent;
    expect(rate).toEqual({ kind: 'rate', symbol: 'USD', time, last: 0.0413 });
    expect(yields).toMatchObject(Array(4).fill({ kind: 'yield', time }));
    // A six-month par yield is paid once: 2 ln(1 + 0.043 / 2).
    expect(yields[2].last).toBeCloseTo(0.042544, 4);
  });

  it('are never taken from an error page', async () => {
    const run = await start(treasury, '2026-11-16T15:00:00Z', { '': '<html>Denied</html>' });
    expect((await run.reaches('retrying')).reason).toContain('Could not fetch the bill rates.');
    expect(run.sent).toEqual([]);
  });
});

describe("ProShares' closing values", () => {
  it("are each fund's newest alone, and one missing file costs only itself", async () => {
    const run = await start(proshares, '2026-10-02T15:00:00Z', {
      '/UVXY-': `${FUND}10/01/2026,Ultra,UVXY,17.47,15267.35\n09/30/2026,Ultra,UVXY,17.17,1\n`,
      '/VIXY-': `${FUND}10/01/2026,Ultra,UVXY,99,1\n`,
    });
    const { notices } = await run.reaches('connected');
    expect(run.sent).toMatchObject([
      { symbol: 'UVXY', date: '2026-10-01', last: 17.47, sharesOutstanding: 15_267_350 },
    ]);
    expect(notices.map((text) => /fetch (\w+)/.exec(text)[1])).toEqual(['SVXY', 'VIXY', 'VIXM']);
  });
});

describe('a daily file', () => {
  it('is asked for only while the last close is missing from it', async () => {
    const closes = ['2026-03-04T21:00:00Z', '2026-03-05T21:00:00Z'].map(Date.parse);
    const rates = closes.map((time) => ({ kind: 'rate', symbol: 'USD', time, last: 0.04 }));
    const asked = { prompt: 0, late: 0 };
    const file = (title, isOut) => ({
      title,
      fetch: async () => rates.slice(0, isOut(++asked[title]) ? 2 : 1),
    });
    const files = [file('prompt', () => true), file('late', (count) => count > 3)];
    const source = { ...treasury, create: () => dailyAdapter(() => files, 10) };
    const run = await start(source, '2026-03-05T22:00:00Z', {});
    await eventually('the late file', () => run.sent.length >= 4);
    expect(asked).toEqual({ prompt: 1, late: 4 });
    expect(run.sent).toEqual([...rates, ...rates]);
  });
});

describe.skipIf(lacksRealData())("the publishers' own files", () => {
  const sample = (name) => readFileSync(realData(`feeds/anchors/${name}.csv`));

  it('give the bill rate', async () => {
    const files = { bill_rates: sample('treasury-bill-rates') };
    const run = await start(treasury, '2026-11-16T15:00:00Z', files);
    await run.reaches('connected');
    expect(run.sent.at(-1)).toMatchObject({ last: 0.0413, time: Date.parse('2026-11-13T21:00Z') });
  });

  it("give UVXY's closing value", async () => {
    const files = { UVXY: sample('proshares-UVXY-historical_nav') };
    const run = await start(proshares, '2026-10-02T15:00:00Z', files, {
      VIXD_FEED_SYMBOLS: 'UVXY',
    });
    await run.reaches('connected');
    expect(run.sent).toMatchObject([{ last: 17.47262271, sharesOutstanding: 15_267_350 }]);
  });
});
