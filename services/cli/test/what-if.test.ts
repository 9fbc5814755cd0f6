import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { paperDay, runVixd } from '@vixd/testing';
import { afterAll, describe, expect, it } from 'vitest';

const folder = mkdtempSync(join(tmpdir(), 'vixd-what-if-'));
afterAll(() => rmSync(folder, { recursive: true }));

function file(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const limits = [
  { name: 'Delta', figure: 'delta', within: 4000 },
  { name: 'Desk', figure: 'valueAtRisk', book: 'total', max: 1e6 },
];
const config = file(
  'desk.json',
  JSON.stringify({ risk: { limits, seed: 5, valueAtRisk: { simulatedDays: 200 } } }),
);
const books = file('books.csv', 'symbol,quantity,book\nVXQ11,2,a\nVIX110817C00025000,10,b\n');
const risk = (...flags) =>
  runVixd(['risk', paperDay('2011-07-05'), '--config', config, '--positions', books, ...flags]);
const json = async (...flags) => {
  const { stdout } = await risk('--json', ...flags);
  return JSON.parse(stdout, (key, value) => (key === 'publishedAt' ? undefined : value));
};

describe('vixd risk --what-if', () => {
  it('equals the books with the trades really added, and leaves the real record as it is', async () => {
    const trades = file(
      'mixed.csv',
      [
        'symbol,quantity,book,price',
        'VIX:2011-08-17:25C,-10,b,0.9',
        'VXU11,3,a,',
        'VIX:2011-08-17:20C:digital,5,c,',
        'VXF11,1,a,',
      ].join('\n'),
    );
    const { whatIf, ...real } = await json('--what-if', trades);
    expect(whatIf).toEqual(await json('--positions', trades));
    expect(real).toEqual(await json());
    expect(whatIf).toMatchObject({ books: ['a', 'b', 'c'], unpriced: 1, status: 'degraded' });
  });

  it('reports the change in the chosen book, and says whose breach fails it', async () => {
    const trades = file('plain.csv', 'symbol,quantity,book\nVXQ11,3,\nVXU11,1,B\n');
    const { code, stdout, stderr } = await risk(
      '--what-if',
      trades,
      '--book',
      'a',
      '--fail-on-breach',
    );
    expect(stdout).toMatch(/\n {2}Delta +2,000 +5,000 +\+3,000\n/);
    expect(stdout).toMatch(/Delta +a +-4,000 +2,000 +5,000 +4,000 +NEW BREACH/);
    expect(stderr).toMatch(/trades of book "b" are left out/);
    expect(stderr).toMatch(/no price, so they trade at their marks/);
    expect(stderr).toMatch(/Only with the trades of --what-if: a: the limit "Delta" is breached/);
    expect(code).toBe(3);
  });

  it("checks the total's limits when one book is shown, with every book's trades", async () => {
    const risk = { limits: [{ name: 'Desk', figure: 'delta', book: 'total', max: 6500 }] };
    const { code, stdout, stderr } = await runVixd([
      ...['risk', paperDay('2011-07-05'), '--book', 'a', '--fail-on-breach'],
      ...['--config', file('total.json', JSON.stringify({ risk }))],
      ...['--positions', file('futures.csv', 'symbol,quantity,book\nVXQ11,2,a\nVXQ11,3,b\n')],
      ...['--what-if', file('both.csv', 'symbol,quantity,book\nVXQ11,1,a\nVXQ11,1,b\n')],
    ]);
    expect(stdout).toMatch(/Desk +total +- +5,000 +7,000 +6,500 +NEW BREACH/);
    expect(stderr).toMatch(/Only with the trades of --what-if: total: the limit "Desk"/);
    expect(code).toBe(3);
  });

  it("clears no stop loss with the day's move in a trade that has no price", async () => {
    const sample = (name) => join(import.meta.dirname, '../../../data/sample', name);
    const { stdout, stderr } = await runVixd([
      ...['risk', sample('market.jsonl'), '--positions', sample('positions.csv')],
      ...['--config', sample('desk.yml')],
      ...['--what-if', file('risen.csv', 'symbol,quantity,book\nVXH26,10,Total\n')],
    ]);
    expect(stdout).toMatch(/Profit today +(-[\d,]+) +\1 +0\n/);
    expect(stdout).toMatch(/Stop loss +main .* STILL BREACHED/);
    expect(stderr).not.toMatch(/new book/);
  });

  it("gives no profit of the day from a trade alone, when the book's is unknown", async () => {
    const trades = file('priced.csv', 'symbol,quantity,book,price\nVXQ11,1,a,18\n');
    expect((await risk('--what-if', trades)).stdout).toMatch(/Profit today +- +- +-\n/);
  });

  it('marks the trades among the rows of the CSV, and says when they open a book', async () => {
    const trades = file('homeless.csv', 'symbol,quantity\nVXQ11,-2\n');
    const { stdout, stderr } = await risk('--what-if', trades, '--csv');
    const lastCells = stdout
      .trim()
      .split(/\r?\n/)
      .map((line) => line.split(',').at(-1));
    expect(lastCells).toEqual(['whatIf', 'false', 'false', 'true']);
    expect(stderr).toMatch(/open a new book, "main"/);
  });

  it('shows no change, not a change of zero, when no trade has a price', async () => {
    const { stdout } = await risk(
      '--what-if',
      file('gone.csv', 'symbol,quantity,book\nVXF11,1,a\n'),
    );
    expect(stdout).toMatch(/LEAVE OUT 1 of the trades/);
    expect(stdout).toMatch(/\n {2}Delta +[\d,]+ +[\d,]+ +-\n/);
  });
});
