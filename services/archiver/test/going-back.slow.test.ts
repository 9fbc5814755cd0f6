import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ALERT_STREAM_KEY, QUOTE_STORE_KEYS, recordKey } from '@vixd/records';
import { eventually, lacksCommand, PROJECT_ROOT, runVixd, startVixd } from '@vixd/testing';
import { Redis } from 'ioredis';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { duckdb, runPython } from './readers.ts';

const read = (path) => readFileSync(join(PROJECT_ROOT, path), 'utf8');
const POSITIONS = join(PROJECT_ROOT, 'data/sample/positions.csv');
const TOKEN = 'a-token-that-is-long-enough';

// The sample market, as if real: a close, 11:00 on the next day, and the same quotes at 11:10 with VIX up.
const [FIRST, LAST] = ['2026-03-05T16:00:00.000Z', '2026-03-05T16:10:00.000Z'];
const sample = read('data/sample/market.jsonl')
  .trim()
  .split('\n')
  .map((line) => ({ ...JSON.parse(line), origin: undefined }))
  .filter(({ kind, symbol }) => kind !== 'option' || symbol === 'VIX');
const VIX = sample.findLast(({ kind }) => kind === 'index').last;
const later = sample
  .filter(({ ts }) => ts === FIRST)
  .map((event) => ({ ...event, ts: LAST, ...(event.kind === 'index' && { last: 17.25 }) }));
const EVENTS = [...sample, ...later];

const prices = ({ slices }) => slices.flatMap(({ quotes }) => quotes.map(({ model }) => model));
const figures = ({ stdout }) =>
  JSON.parse(stdout, (key, value) => (/publishedAt|Ms$/.test(key) ? 0 : value));

describe.skipIf(lacksCommand('redis-server', 'python3'))('a recorded day', () => {
  const cwd = mkdtempSync(join(tmpdir(), 'vixd-archive-'));
  const daemons = [];
  const vixd = (...args) => runVixd(args, { cwd });
  let recorded;

  async function up(args, env = {}) {
    const process = startVixd(['up', '--port', '0', '--positions', POSITIONS, ...args], {
      cwd,
      env,
    });
    daemons.push(() => process.stop());
    const [, url] = await process.printed(/Redis +(redis:\S+)/);
    const [, address] = await process.printed(/Dashboard +(\S+?)\/?\n/);
    const redis = new Redis(url, { protocol: 2 }).on('error', () => {});
    const recordAt = (name, asOf, accepts = () => true) =>
      eventually(`${name} at ${asOf}`, async () => {
        const record = JSON.parse(await redis.get(recordKey(name)));
        return record?.asOf === asOf && record.status !== 'stale' && accepts(record) && record;
      });
    const market = async () => {
      const { snapshot } = await recordAt('curve', LAST, ({ index }) => index === 17.25);
      const smiles = await recordAt('smiles:VIX', LAST, (one) => one.snapshot === snapshot);
      const slots = Object.entries(await redis.hgetall(QUOTE_STORE_KEYS.quotes));
      return { smiles, store: new Map(slots.map(([slot, json]) => [slot, JSON.parse(json)])) };
    };
    const stop = () => (redis.disconnect(), process.stop());
    daemons.push(stop);
    return { url, address, redis, recordAt, market, stop };
  }

  beforeAll(async () => {
    writeFileSync(join(cwd, 'day.jsonl'), EVENTS.map((event) => JSON.stringify(event)).join('\n'));
    const daemon = await up(['--replay', 'day.jsonl', '--archive', 'archive'], {
      VIXD_ARCHIVE_MIN_FREE_MB: '1e12',
    });
    recorded = await daemon.market();
    await daemon.recordAt('risk:main', LAST);
    await eventually('an alert', () => daemon.redis.xlen(ALERT_STREAM_KEY));
    expect(await daemon.stop()).toBe(0);
  });
  afterAll(async () => {
    await Promise.all(daemons.map((stop) => stop()));
    rmSync(cwd, { recursive: true });
  });

  it('is replayed to the same quote store and smiles, can be paused and moved, and is recorded once', async () => {
    const daemon = await up(['--replay', 'archive', '--archive', 'again']);
    const replayed = await daemon.market();
    expect(replayed.store).toEqual(recorded.store);
    expect(replayed.smiles.snapshot).toBe(recorded.smiles.snapshot);
    const expected = prices(recorded.smiles).map((price) => expect.closeTo(price, 2));
    expect(expected.length).toBeGreaterThan(100);
    expect(prices(replayed.smiles)).toEqual(expected);

    const steer = async (...args) =>
      figures(await vixd('replay', ...args, '--redis', daemon.url, '--json'));
    await steer('pause');
    expect(await steer('seek', '11:05')).toEqual({ state: 'paused', time: FIRST });
    await daemon.recordAt('curve', FIRST, ({ index }) => index === VIX);
    await daemon.recordAt('risk:main', FIRST);
    await steer('resume');
    expect((await daemon.market()).store).toEqual(recorded.store);
    expect(await daemon.stop()).toBe(0);
    const count = (table) => `(select count(*) from '${cwd}/again/real/${table}/**/*.parquet')`;
    expect(await duckdb(`select ${count('quotes')} + ${count('closes')}`)).toEqual([
      [EVENTS.length],
    ]);
  }, 400_000);

  it.each([['calibrate'], ['risk', '--positions', POSITIONS], ['price', 'VIX:2026-04-15:21.5C']])(
    'gives %s at a moment what a file cut there gives',
    async (...command) => {
      writeFileSync(
        join(cwd, 'cut.jsonl'),
        sample.map((event) => JSON.stringify(event)).join('\n'),
      );
      const cut = figures(await vixd(...command, 'cut.jsonl', '--json'));
      expect(figures(await vixd(...command, 'day.jsonl', '--at', '11:09', '--json'))).toEqual(cut);
      const archived = await vixd(...command, '--archive', 'archive', '--at', FIRST, '--json');
      // An archive's earlier days are history too, which adds percentiles and a note on value at risk.
      const whole = (result) => ({ ...result, notes: [], context: null });
      expect(whole(figures(archived))).toEqual(whole(cut));
    },
  );

  it('prints a record as it stood and a figure as a series, and says what it lacks', async () => {
    const history = (...args) => vixd('history', ...args, '--archive', 'archive');
    const smiles = figures(await history('smiles:VIX', '--at', '2026-03-05 11:10', '--json'));
    expect(smiles).toMatchObject({ snapshot: recorded.smiles.snapshot, status: 'ok' });
    const series = await history(
      'curve',
      'index',
      '--from',
      '2026-03-05',
      '--every',
      '5m',
      '--csv',
    );
    expect(series.stdout).toContain(`${LAST},17.25,ok`);
    const early = await history('curve', '--at', '2025-01-02');
    expect(early).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('has no curve at 2025'),
    });
  });

  it('is served by the gateway, behind its token', async () => {
    const env = { VIXD_TOKEN: TOKEN, VIXD_ARCHIVE: 'archive' };
    const { address, stop } = await up(['--replay', 'archive', '--replay-day', '2026-03-04'], env);
    const get = async (path, token = TOKEN) => {
      const headers = { authorization: `Bearer ${token}` };
      const response = await fetch(`${address}/v1/archive${path}`, { headers });
      return { code: response.status, ...(await response.json()) };
    };
    expect((await get('')).days).toContain('2026-03-05');
    expect(await get('/days/2026-03-05')).toMatchObject({ from: FIRST, to: LAST });
    expect(await get(`/records/curve?at=${LAST}`)).toMatchObject({ index: 17.25, status: 'ok' });
    expect(Object.keys(await get(`/records?at=${LAST}&names=risk`))).toEqual(['code', 'risk:main']);
    const { points } = await get('/series/curve?figure=index');
    expect(points).toContainEqual({ asOf: LAST, value: 17.25, status: 'ok' });
    expect((await get(`/records/curve?at=${LAST}`, 'wrong')).code).toBe(401);
    expect((await get('/records/curve?at=soon')).code).toBe(400);
    expect((await get(`/records/risk:other?at=${LAST}`)).code).toBe(404);
    await stop();
  });

  it('holds the alert that a full disk raised', async () => {
    const alerts = `'${cwd}/archive/real/alerts/*/*.parquet'`;
    expect(await duckdb(`select subject, "limit", state from ${alerts}`)).toEqual([
      ['archive', 'full disk', 'breached'],
    ]);
  });

  it("is read by the manual's pandas and DuckDB examples", async () => {
    const examples = [...read('docs/archive.md').matchAll(/```python\n(.+?)```/gs)];
    const [pandas, sql] = await Promise.all(examples.map(([, script]) => runPython(script, cwd)));
    expect(pandas).toMatch(/2026-03-05 11:10:00-05:00 +17\.25/);
    expect(sql).toMatch(/2026-03-18\D+17\.525/);
  });
});
