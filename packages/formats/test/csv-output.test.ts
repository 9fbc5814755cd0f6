import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { toCsv } from '../src/index.ts';

it('writes every key as a column, with nothing for a missing value', () => {
  const rows = [
    { a: -1.5, b: null },
    { c: true, a: NaN, b: ['one', 'two'] },
  ];
  expect(toCsv(rows)).toBe('a,b,c\n-1.5,,\n,one | two,true\n');
});

it.each(['=1+1', '+1', '-1+1', '@SUM(A1)', ' =1', '\t=1', '＝1'])('keeps %j as text', (text) => {
  expect(parse(toCsv([{ [text]: text }]))).toEqual([[`'${text}`], [`'${text}`]]);
});

it('gives any text back through a CSV parser, and never as a formula', () => {
  const text = fc.string({ unit: fc.constantFrom(...'=+-@",; \t\r\na1é') });
  const property = fc.property(text, (book) => {
    const [, [cell]] = parse(toCsv([{ book, value: 1 }]));
    expect([book, `'${book}`]).toContain(cell);
    expect(cell).not.toMatch(/^\s*[=+\-@]/);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
