import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runVixd } from '@vixd/testing';
import { afterAll, expect, it } from 'vitest';

const folder = mkdtempSync(join(tmpdir(), 'vixd-reading-'));
afterAll(() => rmSync(folder, { recursive: true }));

function save(name: string, content: string) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

async function run(args: string[], input?: string) {
  const { code, stdout, stderr } = await runVixd([...args, '--json'], { input });
  expect(code, stderr).toBe(0);
  return { ...JSON.parse(stdout), stderr };
}

const MARKET = save(
  'market.csv',
  'time,symbol,last\n2026-09-10 16:00,VIX,18\n2026-09-10 16:00,VXU26,18.2\n2026-09-10 16:00,VXV26,19.1\n',
);
const CONFIG = save('desk.yml', 'positions: { mapping: [Stk=quantity] }\n');

it('lists other markets apart, takes the mapping of the configuration, and names an idle one', async () => {
  const book = save('book.csv', 'Symbol,Stk,Value\nVXV26,-10,\nAAPL,5,1000\n');
  const flags = ['--config', CONFIG, '--mapping', 'Wya=side'];
  expect(await run(['risk', MARKET, '--positions', book, ...flags])).toMatchObject({
    status: 'ok',
    value: -191_000,
    unpriced: 0,
    otherHoldings: [{ symbol: 'AAPL', book: 'main', quantity: 5, value: 1000 }],
    stderr: expect.stringContaining('Wya=side is not used'),
  });
});

it('inspects piped positions that have a bid and an ask as positions', async () => {
  const table = 'Date,Symbol,Stk,Bid,Ask\n2026-09-10,/ESZ26,2,5000,5001\n';
  expect((await run(['inspect', '-', '--config', CONFIG], table)).rows).toMatchObject([
    { symbol: 'ES:2026-12-18', quantity: 2, holds: expect.stringContaining('ES 2026-12-18') },
  ]);
});

it("makes a curve of one day's settlements alone, and says so", async () => {
  const settled = save(
    'settlements_2026-09-10.csv',
    'Product,Symbol,Expiration Date,Price\nVX,VX/U6,2026-09-16,18.2\nVX,VX38/U6,2026-09-23,19.1\nVX,VX/V6,2026-10-21,19.1\n',
  );
  const { curve } = await run(['calibrate', settled]);
  expect(curve.points.map(({ forward }) => forward)).toEqual([18.2, 19.1]);
  expect(curve.notes.join()).toContain('settlements of 2026-09-10');
});
