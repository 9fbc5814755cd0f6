import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseSymbol, readPositions } from '../src/index.ts';
import { sourceOf } from './samples.ts';

const sample = (name: string) =>
  readFileSync(new URL(`brokers/positions-${name}`, import.meta.url), 'utf8');
const held = (symbol: string, quantity: number) => [
  parseSymbol(symbol, '2026-09-10').contract,
  quantity,
];
async function read(text: string, mapping?: string[]) {
  const { rows, rejected } = await readPositions(sourceOf(text), { mapping });
  const reasons = [...rows.flatMap(({ doubt }) => doubt ?? []), ...rejected];
  return {
    book: rows.map(({ symbol, quantity }) => held(symbol, quantity)),
    reasons,
    prices: rows.flatMap(({ price }) => price ?? []),
  };
}
const BOOK = [
  held('VXV26', -10),
  held('VXX', 1000),
  held('VIX261021C00020000', 50),
  held('VIX261021C00022500', -20),
  held('VXX261016P00019000', 5),
];
const [FUTURE, SHARES] = BOOK;
const cases = (names: string, book: unknown[]) =>
  names.split(' ').map((name) => [name, book] as const);

it.each([
  ...cases(
    'ibkr-flex-with-lots tastytrade-api tastytrade side-named-action side-named-b-s ibkr-tws-portfolio ib-api-contracts bloomberg-tickers',
    BOOK,
  ),
  ...cases(
    'thinkorswim-position-statement',
    [0, 2, 3, 1, 4].map((at) => BOOK[at]),
  ),
  ...cases('ibkr-activity-statement', [...BOOK.slice(1), FUTURE]),
  ...cases('schwab fidelity thinkorswim-account-statement', BOOK.slice(1)),
  ...cases('average-cost-column ibkr-flex-positions-then-trades list', [FUTURE, SHARES]),
  ...cases('symbol-and-contract-columns option-columns-unknown-names', [
    BOOK[4],
    held('VXX261016C00021000', -10),
  ]),
  ...cases('last-trading-day-as-expiry right-named-p-c', BOOK.slice(2, 4)),
  ...cases('thinkorswim-adjusted-option', [held('VXX1261016P00019000', 5)]),
  ...cases('current-price-column', [SHARES]),
  ...cases('future-named-vix', [FUTURE]),
  ...cases('future-by-month', [FUTURE, FUTURE, FUTURE]),
])('reads %s', async (name, book) => {
  const text = sample(`${name}.${name === 'list' ? 'json' : 'csv'}`);
  expect(await read(text)).toEqual({ book, reasons: [], prices: [] });
});

it('keeps a position whose price is unreadable, with a reason', async () => {
  expect(await read(sample('price-error-cell.csv'))).toEqual({
    book: [FUTURE, SHARES],
    reasons: [expect.stringContaining('#DIV/0!')],
    prices: [],
  });
});

it('stops at a doubtful column until a mapping settles it', async () => {
  const text = 'Ticker,Qty,View\nVXV26,10,Sell\n';
  await expect(read(text)).rejects.toThrow(/"View".*--mapping/);
  expect((await read(text, ['View=side'])).book).toEqual([FUTURE]);
});

it("reads E*Trade's options, and marks other holdings", async () => {
  const text =
    "Symbol,Quantity,Price Paid $,Day's Gain $,Value $\nVIX Oct 21 '26 $20 Call,50,2.6,1,9400\nAAPL,1,9,1,200\nCASH,,,,5\nTOTAL,,,,9605\n";
  const { rows, rejected } = await readPositions(sourceOf(text), {});
  expect([rows.map(({ isForeign }) => isForeign), rejected]).toEqual([[undefined, true], []]);
});

it('never gives another book without a reason when columns are renamed, added or moved', async () => {
  const columns = [
    ['Symbol', 'VXX', 'VXX'],
    ['Quantity', '5', '9'],
    ['Side', 'Sell', 'Buy'],
    ['Expiry', '2026-10-16', ''],
    ['Strike', '19', ''],
    ['Right', 'P', ''],
    ['Extra', 'x', '1'],
  ];
  const names = fc.array(fc.option(fc.stringMatching(/^Z[a-z]{5}$/), { freq: 2 }), {
    minLength: 7,
    maxLength: 7,
  });
  const property = fc.asyncProperty(
    fc.shuffledSubarray(columns, { minLength: 7 }),
    names,
    async (order, renamed) => {
      const lines = [0, 1, 2].map((line) =>
        order.map((cells, at) => (line === 0 && renamed[at]) || cells[line]).join(),
      );
      const result = await read(lines.join('\n')).catch((error: Error) => error);
      if (result instanceof Error)
        expect(result.message).toMatch(/--mapping|no usable|two columns/);
      else if (result.reasons.length === 0)
        expect(result.book).toEqual([held('VXX261016P00019000', -5), held('VXX', 9)]);
    },
  );
  await fc.assert(property, { seed: 15, numRuns: 300 });
});

it('gives a reason for a total that the rows do not make, and for a wrong multiplier', async () => {
  const { reasons } = await read('Symbol,Qty,Mult,Value\nVXX,5,100,730\nTotal,,,9000\n');
  expect(JSON.stringify(reasons)).toMatch(/file says 100.*total is 9000/);
});

it('takes books that differ only in case as one', async () => {
  const { rows } = await readPositions(
    sourceOf('symbol,quantity,book\nVXX,1,carry\nVXX,1,Carry\n'),
    {},
  );
  expect(rows.map(({ book }) => book)).toEqual(['carry', 'carry']);
});
