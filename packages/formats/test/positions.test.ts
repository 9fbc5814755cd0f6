import { expect, it } from 'vitest';
import { readDailyPrices, readPositions, type ReadOptions } from '../src/index.ts';
import { sourceOf, type Content } from './samples.ts';

const read = (content: Content, options: ReadOptions = {}) =>
  readPositions(sourceOf(content, 7), options);

const CLEAN = 'symbol,quantity,book,price\nVXF26,-1500,Café €,18.25\nVXX,12000\n';
const ROWS = [
  { symbol: 'VXF26', quantity: -1500, book: 'Café €', price: 18.25 },
  { symbol: 'VXX', quantity: 12_000 },
];

it.each<[string, Content]>([
  ['clean', CLEAN],
  ['with no last line end', CLEAN.trimEnd()],
  ['in UTF-16', Buffer.from(`\uFEFF${CLEAN}`, 'utf16le')],
  ['in Windows-1252', Buffer.from(CLEAN.replace('€', '\x80'), 'latin1')],
  ['with decomposed accents', CLEAN.normalize('NFD')],
  [
    'from a European spreadsheet',
    'Symbol;Qty;Book;Price\r\nVXF26;−1.500;Café €;18,25\r\nVXX;12 000;;\r\n',
  ],
  [
    'from a ledger',
    'Positions\n\nTicker,Position,Account,Price ($)\nVXF26,"(1,500)",Café €,$18.25\nVXX,"12,000",,\nTotal,,,\n',
  ],
  [
    'as a Markdown table',
    '| symbol | quantity | book | price |\n|---|---|---|---|\n| VXF26 | -1500 | Café € | 18.25 |\n| VXX | +12000 | | |\n',
  ],
])('reads positions %s', async (_, content) => {
  expect(await read(content)).toMatchObject({ rows: ROWS, rejected: [] });
});

it('reads a named code page, and otherwise says which it assumed', async () => {
  const bytes = Buffer.from('symbol,quantity,book\nVXX,1,\xC4\xE0', 'latin1');
  expect((await read(bytes, { encoding: 'windows-1251' })).rows[0].book).toBe('Да');
  expect((await read(bytes)).report.notes.join()).toMatch(/Windows-1252.*--encoding/);
});

it('reads two columns that have no header', async () => {
  expect((await read('VXF26 10\nVXX -5\n')).rows).toMatchObject([
    { quantity: 10 },
    { quantity: -5 },
  ]);
});

it('never guesses whether 1.000 is one or a thousand', async () => {
  const text = 'symbol;quantity\nVXX;1.000\n';
  await expect(read(text)).rejects.toThrow(/line 2.*--decimal/);
  expect((await read(text, { decimal: 'comma' })).rows[0].quantity).toBe(1000);
});

it('gives back each bad row with its line and reason', async () => {
  const { rows, rejected } = await read(`${CLEAN}VXG26,ten,Macro\n,4\nVXH26\nVXJ26,5%\n`);
  expect(rows).toHaveLength(2);
  expect(rejected).toEqual([
    { line: 4, symbol: 'VXG26', book: 'Macro', reason: 'quantity must be a number, not "ten"' },
    { line: 5, symbol: '', reason: 'the symbol is missing' },
    { line: 6, symbol: 'VXH26', reason: 'the quantity is missing' },
    { line: 7, symbol: 'VXJ26', reason: 'quantity is a percentage' },
  ]);
});

it('takes a header alone for a flat book, but refuses a file of bad rows', async () => {
  expect((await read('symbol,quantity\n')).rows).toEqual([]);
  await expect(read('symbol,quantity\nVXX,many\n')).rejects.toThrow(/no usable positions/);
  await expect(read('symbol,amount\nVXX,1,2\n')).rejects.toThrow(/symbol and quantity/);
});

it("reads daily prices from a symbol's own column before the usual ones", async () => {
  const source = sourceOf('Date,Close,Adj Close,SVXY\n2026-01-06,1,2,3\n2026-01-05,4,5,\n');
  expect((await readDailyPrices(source, {})).prices).toEqual([
    { date: '2026-01-05', value: 5 },
    { date: '2026-01-06', value: 2 },
  ]);
  expect((await readDailyPrices(source, { symbol: 'SVXY' })).prices).toEqual([
    { date: '2026-01-06', value: 3 },
  ]);
});
