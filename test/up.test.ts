import { descriptorOf } from '@vixd/records';
import {
  eventually,
  freePort,
  lacksCommand,
  lacksRealData,
  paperDay,
  realData,
  runVixd,
  startVixd,
} from '@vixd/testing';
import { Redis } from 'ioredis';
import { describe, expect, it, onTestFinished } from 'vitest';

const FITS = ['curve', 'smiles:VIX', 'smiles:VXX', 'local-vol:VIX', 'local-vol:VXX', 'slv'];

/** Starts the daemon and reads it as an outside program would: a plain client, by key and channel. */
async function up(args, env) {
  const vixd = startVixd(['up', '--port', '0', ...args], { env });
  const [, url] = await vixd.printed(/Redis +(redis:\S+)/);
  const [redis, listener] = [0, 1].map(() => new Redis(url, { protocol: 2 }).on('error', () => {}));
  onTestFinished(async () => {
    redis.disconnect();
    listener.disconnect();
    await vixd.stop();
  });
  const heard = [];
  listener.on('pmessage', (_, channel, text) => heard.push({ channel, ...JSON.parse(text) }));
  await listener.psubscribe('vixd:v1:smiles:VIX');
  const record = (name, accepts = ({ status }) => status === 'ok' || status === 'degraded') =>
    eventually(`a ${name} record`, async () => {
      const value = JSON.parse(await redis.get(`vixd:v1:${name}`));
      return value && accepts(value) && value;
    });
  return { vixd, redis, heard, record };
}

const shareInside = ({ slices }) => {
  const quotes = slices.flatMap(({ forward, quotes }) =>
    quotes.filter(({ strike, right }) => (right === 'P') === strike < forward),
  );
  return (
    quotes.filter(({ bid, ask, model }) => bid <= model && model <= ask).length / quotes.length
  );
};

describe('vixd up', () => {
  it('runs everything on a simulated market with no Redis installed, and says what it is', async () => {
    const { vixd, record } = await up([], { PATH: '' });
    expect(vixd.stdout).toContain('SIMULATED');
    expect(vixd.stderr).toContain('embedded Redis is for trials only');
    for (const name of [...FITS, 'etp:VXX', 'analytics', 'models', 'risk:sample', 'status']) {
      const value = await record(name);
      expect(value.origin, name).toBe('simulated');
      expect(() => descriptorOf(name).schema.parse(value), name).not.toThrow();
    }
  });

  it('fits the joint model to VIX alone when no VXX options come', async () => {
    const { record } = await up(['--replay', paperDay('2011-07-05')], {
      VIXD_STALE_AFTER_SECONDS: '600',
    });
    const { VIX, VXX, notes } = await record('slv');
    expect(shareInside(VIX)).toBeGreaterThan(0.95);
    expect(VXX.slices).toEqual([]);
    expect(notes.join()).toContain('VXX');
  });

  it('turns stale when a replay ends, keeping its figures and their time', async () => {
    const { record } = await up(['--replay', paperDay('2011-07-05')], {
      VIXD_STALE_AFTER_SECONDS: '1',
    });
    const smiles = await record('smiles:VIX', ({ reasons }) =>
      /replay has ended.* 2011-07-05 16:15 New York/.test(reasons[0]),
    );
    expect(smiles).toMatchObject({
      status: 'stale',
      asOf: '2011-07-05T20:15:00.000Z',
      origin: 'replay',
    });
    expect(smiles.slices).toHaveLength(6);
  });

  it.each(['SIGTERM', 'SIGKILL'])('takes its Redis with it on %s', async (signal) => {
    const { vixd, redis, record } = await up(['--replay', paperDay('2011-07-05')]);
    await record('curve');
    expect(await vixd.stop(signal)).toBe(signal === 'SIGTERM' ? 0 : null);
    await eventually('Redis to go', () => redis.status !== 'ready');
  });

  it('fails loudly when the configured Redis is down, without its password', async () => {
    const port = await freePort();
    const { code, stderr } = await runVixd(['up', '--redis', `redis://:hunter2@127.0.0.1:${port}`]);
    expect([code, stderr]).toEqual([
      1,
      expect.stringContaining(`127.0.0.1:${port} does not answer`),
    ]);
    expect(stderr).not.toContain('hunter2');
  });

  it('names a wrong setting, and a missing file, and exits', async () => {
    const wrong = await runVixd(['up'], { env: { VIXD_FIT_INTERVAL_MS: 'soon' } });
    expect(wrong).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('VIXD_FIT_INTERVAL_MS'),
    });
    const missing = await runVixd(['up', '--port', '0', '--replay', 'gone.jsonl']);
    expect(missing).toMatchObject({ code: 2, stderr: 'vixd: gone.jsonl does not exist.\n' });
  });
});

describe.skipIf(lacksRealData() || lacksCommand('redis-server')).each([
  ['redis-server', []],
  ['the embedded Redis', ['--redis', 'embedded']],
])('vixd up --replay of real quotes on %s', (_, redis) => {
  const replay = (file, ...args) =>
    up([...redis, '--replay', realData(`quotes/${file}.jsonl`), ...args]);

  it('publishes both surfaces and the joint fit', async () => {
    const { record } = await replay('joint-2026-09-10');
    for (const name of FITS) expect((await record(name)).asOf).toBe('2026-09-10T19:05:00.000Z');
    await record('slv', ({ VXX }) => shareInside(VXX) > 0.95);
  });

  it("gives VXX's published close of 2020-11-23", async () => {
    const { record } = await replay('etp-2020-11-23');
    const { fairValue } = await record(
      'etp:VXX',
      (etp) => etp.asOf.startsWith('2020-11-23') && etp.fairValue,
    );
    expect(Math.abs(fairValue - 18.3689)).toBeLessThan(0.003);
  });

  it("fits each of a day's 14 times", async () => {
    const { heard } = await replay('intraday-2021-04-26');
    await eventually('the last time', () => heard.some(({ asOf }) => asOf >= '2021-04-26T20:15'));
    const lastOfEachTime = new Map(heard.map((smiles) => [smiles.asOf, smiles]));
    // The first may be out before this client listens.
    lastOfEachTime.delete('2021-04-26T14:00:00.000Z');
    expect(lastOfEachTime.size).toBe(13);
    for (const [asOf, smiles] of lastOfEachTime)
      expect(shareInside(smiles), asOf).toBeGreaterThan(0.97);
  });
});
