// The two promises: programs written against a release keep working, and what it stored opens whole.
// v1/ holds what commit d6c5f3b offered and stored, as capture.mjs recorded it.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { loadDeskConfig } from '@vixd/desk';
import { parseEventText } from '@vixd/market';
import { baselineSchema } from '@vixd/portfolio';
import { eventually, lacksCommand, PROJECT_ROOT, startRedis, startVixd } from '@vixd/testing';
import { Redis } from 'ioredis';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { describeInterface } from './interface.mjs';
import { restoreRedis } from './redis-dump.mjs';

const fixture = (name) => join(PROJECT_ROOT, 'test/release/v1', name);
const linesOf = (name) => readFileSync(fixture(name), 'utf8').trim().split('\n');

describe('what version 1 offered', () => {
  it('is all still there: flags, variables, routes, fields, columns and exports', async () => {
    const today = new Set(await describeInterface(PROJECT_ROOT));
    const released = linesOf('interface.txt');
    expect(released.length).toBeGreaterThan(2000);
    expect(released.filter((fact) => !today.has(fact))).toEqual([]);
  });
});

describe('what version 1 read', () => {
  it.each(['desk.yml', 'desk.json'])('%s loads with every value that it gives', async (name) => {
    const given = parse(readFileSync(fixture(name), 'utf8'));
    expect(await loadDeskConfig(fixture(name))).toMatchObject(given);
  });

  it('events keep every field', () => {
    for (const line of linesOf('market-1000.jsonl')) {
      const { ts, ...fields } = JSON.parse(line);
      expect(parseEventText(line).quote).toMatchObject({ time: Date.parse(ts), ...fields });
    }
  });
});

describe.skipIf(lacksCommand('redis-server'))('a Redis that version 1 wrote', () => {
  const dump = JSON.parse(gunzipSync(readFileSync(fixture('redis.json.gz'))).toString());
  const stored = (name) => dump[`vixd:v1:${name}`].value;
  const released = (name) => JSON.parse(stored(name));
  let server, redis, vixd, dashboard;

  const republished = (name, accepts = Boolean) =>
    eventually(`a new ${name}`, async () => {
      const record = JSON.parse(await redis.get(`vixd:v1:${name}`));
      const isNew = record.seq > released(name).seq && record.status !== 'stale';
      return isNew && accepts(record) && record;
    });

  beforeAll(async () => {
    server = await startRedis();
    redis = new Redis(server.url);
    await restoreRedis(redis, dump);
    const files = ['--config', fixture('desk.yml'), '--replay', fixture('market-1005.jsonl')];
    vixd = startVixd(['up', '--port', '0', '--redis', server.url, ...files], {
      env: { VIXD_STALE_AFTER_SECONDS: '600' },
    });
    [dashboard] = await vixd.printed(/http:\/\/[\d.:]+/);
  });

  afterAll(async () => {
    await vixd.stop();
    redis.disconnect();
    await server.stop();
  });

  it('keeps its closes, which the replay does not repeat', async () => {
    const { anchor, fairValue } = await republished('etp:VXX');
    expect(anchor).toEqual(released('etp:VXX').anchor);
    expect(fairValue).toBeCloseTo(released('etp:VXX').fairValue, 8);
  });

  it("values the posted positions, with profit from the day's stored start", async () => {
    const before = released('risk:carry');
    const { positions, profit } = await republished('risk:carry', ({ unpriced }) => unpriced === 0);
    expect(positions).toMatchObject(
      JSON.parse(stored('positions').carry).map(({ symbol, quantity }) => ({ symbol, quantity })),
    );
    expect(profit.since).toBe(before.profit.since);
    // A future and a share have one right answer. The call's start is the stored 10:00 smile.
    expect(positions[0].profit).toBeCloseTo(before.positions[0].profit, 6);
    expect(positions[1].profit).toBeCloseTo(before.positions[1].profit, 6);
    const baseline = baselineSchema.parse(
      JSON.parse(await redis.hget('vixd:v1:risk-state:risk:baseline', 'value')),
    );
    const { state } = JSON.parse(stored('risk-state:risk:baseline').value);
    expect(baseline.state).toMatchObject({
      time: state.time,
      surfaces: { VIX: state.VIX, VXX: state.VXX },
      impliedSpots: { VXX: state.optionsSpot },
    });
  });

  it('keeps a standing breach, and does not raise it again', async () => {
    await republished('risk:carry');
    // The stored feed has been silent for days, which is a true breach until the replay's first quote.
    const { active } = await republished('alerts');
    const standing = active.filter(({ figure }) => figure !== 'staleSeconds');
    expect(standing).toMatchObject(released('alerts').active);
    const entries = await redis.xrange('vixd:v1:alert-stream', '-', '+');
    expect(entries.filter(([, [, json]]) => json.includes('Short delta'))).toEqual(
      stored('alert-stream'),
    );
  });

  it('runs the job that was waiting, from the stored joint model', async () => {
    const [id] = stored('jobs:slv:wait');
    const slv = await republished('slv', ({ asOf }) => asOf > released('slv').asOf);
    expect(slv.model.version).toBe(1);
    expect(slv.checks.halvedStep, 'null only after a warm start').toBeNull();
    await eventually('the job to end', async () => !(await redis.exists(`vixd:v1:jobs:slv:${id}`)));
  });

  it("serves the day's history", async () => {
    await republished('curve');
    const { samples } = await (await fetch(`${dashboard}/v1/history/curve`)).json();
    expect(samples).toMatchObject(
      Object.values(stored('history:curve')).map((text) => JSON.parse(text)),
    );
  });
});
