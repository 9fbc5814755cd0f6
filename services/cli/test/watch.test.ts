import { PassThrough } from 'node:stream';
import { stripVTControlCharacters } from 'node:util';
import { RECORD_NAMES_KEY, recordKey } from '@vixd/records';
import { commonSettings } from '@vixd/service';
import { openRedis } from '@vixd/store';
import { freePort, lacksCommand, runVixd, startRedis, startVixd } from '@vixd/testing';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { LiveScreen } from '../src/live-screen.ts';

const CURVE = { index: 17.25, spot: 17.25, points: [{ forward: 20.1, monthly: true }] };

describe.skipIf(lacksCommand('redis-server'))('vixd watch', () => {
  let server, redis;
  let seq = 0;
  beforeAll(async () => {
    server = await startRedis();
    redis = await openRedis(commonSettings.parse({ redisUrl: server.url }));
  });
  afterAll(() => server.stop());

  async function publish(name, fields) {
    const text = JSON.stringify({
      ...{ seq: (seq += 1), asOf: '2021-04-26T18:00:00Z', publishedAt: new Date().toISOString() },
      ...{ status: 'ok', reasons: [], notes: [], origin: 'simulated', ...fields },
    });
    const key = recordKey(name);
    await redis.multi().set(key, text).sadd(RECORD_NAMES_KEY, name).publish(key, text).exec();
  }

  it('says so when nothing has been published', async () => {
    const { code, stdout } = await runVixd(['watch', '--once', '--redis', server.url]);
    expect([code, stdout]).toEqual([0, expect.stringContaining('no records yet')]);
  });

  it('prints the headline figures, each with its doubts', async () => {
    await publish('curve', CURVE);
    await publish('analytics', { vvix: 110, contango: 0.08, lease: 'calibrator/gone' });
    await publish('etp:VXX', { symbol: 'VXX', marketPrice: 40.2, fairValue: 40, premium: 0.005 });
    await publish('risk:a', { book: 'a\u001B[2J', value: 1234567.8, netDelta: -5000, vega: 0 });
    const { code, stdout } = await runVixd(['watch', '--once', '--redis', server.url]);
    expect(code).toBe(0);
    expect(stdout).toContain('2021-04-26 14:00:00 New York  SIMULATED DATA');
    expect(stdout).toMatch(
      /VIX 17.25 +VVIX 110.00 \(stale\) +front 20.10 +contango 8.00% \(stale\)/,
    );
    expect(stdout).toMatch(/VXX +40.20 +40.00 +0.50%/);
    expect(stdout).toMatch(/1,234,568 +- +-5,000/);
    expect(stdout).toContain('analytics: The calibrator service is not running');
    expect(stdout).not.toContain('\u001B');
  });

  it('fits ten underlyings in 80 columns, and names the one in doubt', async () => {
    for (const symbol of 'VIX VXX UVXY SVXY UVIX SVIX VIXY VXZ VIXM SPX'.split(' ')) {
      const slices = [7, 29, 90].map((days) => ({ t: days / 365, atmVol: 1 + days / 100 }));
      await publish(`smiles:${symbol}`, { slices, status: symbol === 'VXZ' ? 'degraded' : 'ok' });
    }
    await publish('equity', { index: { price: 4187.6 } });
    await publish('smile:VIX:2021-05-19', {});
    await publish('handover:SPX', { lease: 'calibrator:SPX/gone' });
    const { stdout } = await runVixd(['watch', '--once', '--redis', server.url]);
    expect(stdout).not.toMatch(/smile:|handover/);
    const [table] = /^ +VIX +VXX .* SPX\n +ATM %( +129.0){10}\n +days( +29){10}\n +degr\.$/m.exec(
      stdout,
    );
    expect(Math.max(...table.split('\n').map((line) => line.length))).toBeLessThan(80);
    for (const text of [/SPX 4187.60/, /smiles \(9\) +ok/, /smiles:VXZ +degraded/]) {
      expect(stdout).toMatch(text);
    }
  });

  it('writes a line into a pipe for each change, and outlives Redis', async () => {
    const watch = startVixd(['watch'], { env: { VIXD_REDIS_URL: server.url } });
    onTestFinished(() => watch.stop('SIGKILL'));
    await publish('curve', CURVE);
    await watch.printed(/VIX 17.25/);
    await publish('curve', { ...CURVE, index: 18 });
    await watch.printed(/VIX 18.00/);
    await server.process.stop('SIGKILL');
    await watch.printed(/DISCONNECTED .* VIX 18.00 \(stale\)/);
    expect(await watch.stop('SIGINT')).toBe(0);
  });

  it('fails at once when Redis does not answer', async () => {
    const url = `redis://127.0.0.1:${await freePort()}`;
    const { code, stderr } = await runVixd(['watch', '--redis', url]);
    expect([code, stderr]).toEqual([1, expect.stringContaining('does not answer')]);
  });
});

it('keeps a live screen within the terminal', () => {
  const terminal = Object.assign(new PassThrough(), {
    columns: 30,
    rows: 4,
    hasColors: () => true,
  });
  new LiveScreen(terminal).show(['stale '.repeat(8), 'third', 'fourth', 'fifth']);
  expect(stripVTControlCharacters(terminal.read().toString()).split('\n')).toEqual([
    'stale stale stale stale stale',
    '    stale stale stale ',
    'third',
    '  ... and 2 more lines',
  ]);
});
