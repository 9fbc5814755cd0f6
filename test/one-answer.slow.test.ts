import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  eventually,
  lacksRealData,
  PROJECT_ROOT,
  realData,
  runVixd,
  startVixd,
} from '@vixd/testing';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';

const folder = mkdtempSync(join(tmpdir(), 'vixd-answer-'));
afterAll(() => rmSync(folder, { recursive: true }));

let files = 0;
function write(text, extension = 'csv') {
  const path = join(folder, `${(files += 1)}.${extension}`);
  writeFileSync(path, text);
  return path;
}
const positions = (...rows) => [
  '--positions',
  write(`symbol,quantity,price,book\n${rows.join('\n')}\n`),
];
const limits = (...all) => ['--config', write(JSON.stringify({ risk: { limits: all } }), 'json')];
const day = (name) => join(PROJECT_ROOT, 'packages/portfolio/test/days', name);
const sample = (name) => join(PROJECT_ROOT, 'data/sample', name);

const figuresOf = ({ asOf, profit, positions: rows }) => ({ asOf, profit, rows });
const within = (figures) =>
  JSON.parse(JSON.stringify(figures), (_, value) =>
    typeof value === 'number' ? expect.closeTo(value, Math.abs(value) > 50 ? -1 : 1) : value,
  );

/** The command's record, once the daemon has given the same figures from a replay at full speed. */
async function oneAnswer(quotes, flags) {
  const once = JSON.parse((await runVixd(['risk', ...quotes, ...flags, '--json'])).stdout);
  const vixd = startVixd(['up', '--port', '0', '--speed', 'max', ...flags, '--replay', ...quotes]);
  onTestFinished(() => vixd.stop());
  const [url] = await vixd.printed(/http:\/\/[\d.:]+/);
  const read = async (name) => (await fetch(`${url}/v1/records/${name}`)).json();
  await eventually('the last fit to be used', async () => {
    const [risk, smiles] = [await read('risk:main'), await read('smiles:VIX')];
    return risk.asOf === once.asOf && smiles.snapshot === risk.snapshot && risk.scenarios;
  });
  const wanted = within(figuresOf(once));
  await expect
    .poll(async () => figuresOf(await read('risk:main')), { timeout: 20_000, interval: 250 })
    .toMatchObject(wanted);
  return { ...once, read };
}

describe('the daemon and vixd risk', () => {
  it("agree on a file that holds the previous close's options", async () => {
    const risk = await oneAnswer(
      [sample('market.jsonl')],
      ['--positions', sample('positions.csv')],
    );
    expect(risk.profit.fromClose).toBe(true);
    expect(risk.profit.smilesSince).toBeUndefined();
  });

  it('agree on an expiry morning', async () => {
    const held = ['--positions', day('expiry-morning-positions.csv')];
    const { profit } = await oneAnswer([day('expiry-morning-0935.jsonl')], held);
    expect(profit.total).toBeCloseTo(-219_000, -3);
  });

  describe.skipIf(lacksRealData())('on real days', () => {
    const quotes = (name) => realData(`quotes/${name}.jsonl`);

    it('start a whole day from the settlements that were given', async () => {
      const held = positions('VXK21,10,,', 'VIX210519C00025000,100,,');
      const flags = [...held, '--settlements', realData('history/vx')];
      const { profit, read } = await oneAnswer([quotes('intraday-2021-04-26')], flags);
      expect(profit).toMatchObject({
        since: '2021-04-23T20:00:00.000Z',
        smilesSince: '2021-04-26T14:00:00.000Z',
        fromClose: true,
      });
      // A record that has never had figures is held back for two seconds.
      const reasons = await eventually('etp:VXX', async () => (await read('etp:VXX')).reasons);
      expect(reasons.join()).not.toMatch(/settlements/);
    });

    it("agree on a crisis's wide quotes, and on a short VXX position's loss", async () => {
      const inputs = [quotes('vix-2024-08-05'), day('vxx-2024-08-05.csv'), realData('history/vx')];
      const held = positions('VXX,-5000,,', 'VIX240821C00020000,10,,', 'VIX240918C00020000,10,,');
      const [short, ...calls] = (await oneAnswer(inputs, held)).positions;
      expect(short.profit).toBeGreaterThan(-130_000);
      expect(short.profit).toBeLessThan(-120_000);
      for (const { bid, price, ask, outside } of calls) {
        expect(bid).toBeGreaterThan(0);
        expect(outside === undefined).toBe(bid <= price && price <= ask);
      }
    });

    it("agree on the causes of a profit from positions' own prices", async () => {
      const held = positions('VXX,100,18,', 'VIX:2026-10-21:20C,10,1,', 'VXV26,1,19,');
      await oneAnswer([quotes('joint-2026-09-10')], held);
    });
  });
});

describe('vixd risk --fail-on-breach', () => {
  const check = (...flags) =>
    runVixd(['risk', sample('market.jsonl'), '--fail-on-breach', ...flags]);
  const delta = { figure: 'delta', max: 1500, book: 'Carry' };
  const one = () => positions('VXJ26,1,,carry');

  it('passes a book inside its limits, and fails it with a second file added', async () => {
    expect(await check(...one(), ...limits(delta))).toMatchObject({ code: 0, stderr: '' });
    const both = await check(...one(), ...one(), ...limits(delta));
    expect(both).toMatchObject({ code: 3, stdout: expect.stringMatching(/2,000 .*BREACHED/) });
  });

  it('fails a limit that matches nothing', async () => {
    const typo = { figure: 'premium', symbol: 'VXXX', within: 0.1 };
    const { code, stderr } = await check(...one(), ...limits(delta, typo));
    expect([code, stderr]).toEqual([3, expect.stringMatching(/matches nothing.*VXXX/)]);
  });

  it('fails a book with nothing priced, and shows no figure for it', async () => {
    const { code, stdout } = await check(...positions('VXF26,1,,carry'), ...limits(delta));
    expect(code).toBe(3);
    expect(stdout).toMatch(/worst case\n(?: +-){10}\n/);
  });

  it('refuses one file given twice', async () => {
    const file = one();
    expect(await check(...file, ...file)).toMatchObject({ code: 2, stdout: '' });
  });
});
