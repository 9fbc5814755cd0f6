import { readFileSync } from 'node:fs';
import { descriptorOf, envelopeSchema } from '@vixd/records';
import { paperDay, runVixd } from '@vixd/testing';
import { describe, expect, it } from 'vitest';

const day = paperDay('2011-07-05');
const json = async (...args) =>
  JSON.parse((await runVixd(['calibrate', ...args, '--json'])).stdout);

describe('vixd calibrate', () => {
  it('prints records that match their schemas, all from one snapshot', async () => {
    const records = await json(paperDay('2019-11-07'), '--slv', '--models');
    const fitted = ['curve', 'smiles:VIX', 'smiles:VXX', 'local-vol:VIX', 'local-vol:VXX', 'slv'];
    expect(Object.keys(records)).toEqual(expect.arrayContaining([...fitted, 'models']));
    for (const [name, record] of Object.entries(records)) {
      expect(() => envelopeSchema.and(descriptorOf(name).schema).parse(record), name).not.toThrow();
      expect(record).toMatchObject({
        asOf: '2019-11-07T21:00:00.000Z',
        snapshot: records.curve.snapshot,
      });
      expect(record.reasons.length === 0, name).toBe(record.status === 'ok');
    }
  });

  it("reports Drimus and Farkas's day on one screen", async () => {
    const { code, stdout } = await runVixd(['calibrate', day]);
    expect(code).toBe(0);
    expect(stdout).toContain('Tue 2011-07-05 16:15 New York');
    expect(stdout).toMatch(/VIX smiles: \w+, 65\/65 inside bid-ask/);
    expect(stdout.split('\n').length).toBeLessThan(45);
  });

  it('lets no simulated close displace a real one, and says that the files are mixed', async () => {
    const nav = { kind: 'nav', symbol: 'VXX', date: '2011-07-01' };
    const input = [
      { ...nav, ts: '2011-07-01T21:00:00Z', last: 44.83 },
      { ...nav, ts: '2011-07-01T22:00:00Z', last: 32.86, origin: 'simulated' },
      { ts: '2011-07-05T20:00:00Z', kind: 'etp', symbol: 'VXX', last: 44, origin: 'simulated' },
    ].map((event) => JSON.stringify(event));
    const run = await runVixd(['calibrate', day, '-', '--json'], { input: input.join('\n') });
    const vxx = JSON.parse(run.stdout)['etp:VXX'];
    expect([vxx.anchor.value, vxx.origin]).toEqual([44.83, 'simulated']);
    for (const text of [run.stderr, vxx.notes.join()]) expect(text).toMatch(/mix simulated/);
  });

  it('pins the mean reversion when told to', async () => {
    expect((await json(day, '--mean-reversion', '4')).curve.meanReversion).toBe(4);
  });

  it('gives the same smiles when bad and misdated lines are mixed in, and counts them', async () => {
    const lines = readFileSync(day, 'utf8').trim().split('\n');
    const last = JSON.parse(lines.at(-1));
    const bad = [
      { bid: 9, ask: 1 },
      { ts: '2199-01-01T00:00:00Z' },
      { ts: '2012-07-05T20:15:00Z', bid: 7, ask: 8 },
    ];
    const input = [
      ...lines,
      '{"ts":',
      ...bad.map((change) => JSON.stringify({ ...last, ...change })),
    ];
    const { stdout, stderr } = await runVixd(['calibrate', '-', '--json'], {
      input: input.join('\n'),
    });
    expect(JSON.parse(stdout)['smiles:VIX'].slices).toEqual((await json(day))['smiles:VIX'].slices);
    for (const word of ['crossed', 'future', 'malformed', 'Set aside 1'])
      expect(stderr).toContain(word);
  });

  it('writes a row for each quote as CSV', async () => {
    const [header, ...rows] = (await runVixd(['calibrate', day, '--csv'])).stdout
      .trim()
      .split(/\r?\n/);
    expect(header).toContain('strike,right,bid,ask,model');
    expect(rows.filter((row) => row.startsWith('smiles:VIX,'))).toHaveLength(65);
  });

  it("prints one record's table, as the gateway serves it", async () => {
    const { stdout } = await runVixd(['calibrate', day, '--table', 'smiles:VIX/quotes']);
    const [header, ...rows] = stdout.trim().split('\n');
    expect(header).toMatch(/^expiry,.*,strike,right,bid,ask,model,.*,asOf,status,origin,reasons$/);
    expect(rows).toHaveLength(65);
  });

  it.each([
    [[day, '--table', 'context'], 'no record "context"'],
    [['no-such-file.csv'], 'no-such-file.csv'],
    [[day, '--mean-reversion', 'fast'], '--mean-reversion: must be a number'],
    [[day, '--rate', '5.25'], 'percentage'],
    [[day, '--colour'], '--colour'],
  ])('refuses %j with exit code 2 and the cause', async (args, cause) => {
    const result = await runVixd(['calibrate', ...args]);
    expect(result).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining(cause) });
  });
});
