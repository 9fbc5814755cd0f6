import { isoDate, standardCalendar } from '@vixd/market';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseSymbol } from '../src/index.ts';

const contractOf = (text: string, date = '2025-12-01') => parseSymbol(text, date).contract;

describe('futures', () => {
  it.each([
    'VX/F6',
    'VXF6',
    'VXF26',
    'VXF2026',
    'UXF6',
    'uxf6 index',
    '/VXF26',
    'F (Jan 2026)',
    'F (Jan 26)',
    ' vx 2026-01-21 ',
  ])('reads %s as the January 2026 contract', (text) => {
    expect(contractOf(text)).toEqual({
      kind: 'future',
      symbol: 'VX',
      expiry: '2026-01-21',
      multiplier: 1000,
    });
  });

  it("counts a weekly's number in the year's Wednesdays", () => {
    expect(contractOf('VX02/F6')).toMatchObject({ expiry: '2026-01-14' });
    expect(contractOf('VX09/F6')).toBeUndefined();
  });

  it('tells the mini from the June contract', () => {
    expect(contractOf('VXM6')).toMatchObject({
      symbol: 'VX',
      expiry: '2026-06-17',
      multiplier: 1000,
    });
    expect(contractOf('VXM/F6')).toMatchObject({
      symbol: 'VXM',
      expiry: '2026-01-21',
      multiplier: 100,
    });
    expect(contractOf('VXMM6')).toMatchObject({ symbol: 'VXM', expiry: '2026-06-17' });
  });

  it('takes the decade of a one-digit year from the trade date', () => {
    expect(contractOf('VXF6', '2015-11-02')).toMatchObject({ expiry: '2016-01-20' });
    expect(contractOf('VXF0', '2019-12-02')).toMatchObject({ expiry: '2020-01-22' });
    expect(contractOf('VXZ9', '2020-01-02')).toMatchObject({ expiry: '2019-12-18' });
  });

  it('reads every spelling of a listed month alike', () => {
    const property = fc.property(
      fc.integer({ min: 2008, max: 2060 }),
      fc.nat(11),
      fc.nat(8),
      (year, month, ahead) => {
        const [code, date] = ['FGHJKMNQUVXZ'[month], isoDate(year, month + 1 - ahead, 1)];
        const expiry = standardCalendar.monthlyExpiry(year, month + 1);
        for (const text of [`VX/${code}${year % 10}`, `ux${code}${String(year).slice(2)}`]) {
          expect(contractOf(text, date)).toMatchObject({ symbol: 'VX', expiry });
        }
      },
    );
    fc.assert(property, { seed: 1 });
  });
});

describe('options', () => {
  it.each([
    ['VIX   260121C00020000', { symbol: 'VIX', strike: 20, right: 'C' }],
    ['VIXW260121P00012500', { symbol: 'VIX', strike: 12.5, right: 'P' }],
    ['SPXW260121C06000000', { symbol: 'SPX', root: 'SPXW', strike: 6000, right: 'C' }],
    ['VXX1260121C00020000', { symbol: 'VXX', root: 'VXX1', strike: 20, right: 'C' }],
  ])('reads %s', (text, terms) => {
    expect(contractOf(text)).toEqual({
      kind: 'option',
      expiry: '2026-01-21',
      multiplier: 100,
      ...terms,
    });
  });

  it('gives back the terms that a symbol was made from', () => {
    const property = fc.property(
      fc.constantFrom('VIX', 'VXX', 'VXX1', 'UVXY2'),
      fc.nat(30_000),
      fc.constantFrom('C', 'P'),
      fc.integer({ min: 1, max: 99_999_999 }),
      fc.constantFrom(0, 6),
      (root, day, right, thousandths, width) => {
        const expiry = isoDate(2005, 1, day);
        const tail = `${expiry.replaceAll('-', '').slice(2)}${right}${String(thousandths).padStart(8, '0')}`;
        const contract = contractOf(root.padEnd(width) + tail);
        expect(contract).toMatchObject({
          symbol: root.replace(/\d/, ''),
          expiry,
          right,
          strike: thousandths / 1000,
        });
      },
    );
    fc.assert(property, { seed: 2 });
  });
});

describe("brokers' and vendors' spellings", () => {
  const on = (text: string) => parseSymbol(text, '2026-09-10').contract;

  it.each([
    ...['/VXV26:XCBF', 'VXV26.CBF', '@VXV26', 'VIV26', "VIV26 (Oct '26)", 'UXV6 Index'],
    ...['VX Oct26', 'VX Oct 2026', 'VX 202610', 'CBOE VIX FUTURE Oct26', 'VX 2026-10-21 future'],
    ...["VIX Oct21'26 @CFE", 'VIX 21OCT26'],
  ])('reads %s as the October future', (text) => {
    expect(on(text)).toMatchObject({ kind: 'future', symbol: 'VX', expiry: '2026-10-21' });
  });

  it.each([
    ...['.VIX261021C20', '-VIX261021C20', 'VIX_102126C20', 'VIX 261021C20000', 'VIX Oct26 20C'],
    ...['$VIX 10/21/2026 20.00 C', 'VIX 2026-10-21 20 call', 'VIX US 10/21/26 C20 Index'],
    ...['VIX 21OCT26 20 C', "VIX Oct20'26 20 CALL", "VIX Oct 21 '26 $20 Call"],
    ...['VIX OCT 21 2026 $20 CALL', 'VIX $20 Call 10/21/2026'],
  ])('reads %s as the October 20 call', (text) => {
    expect(on(text)).toEqual(on('VIX261021C00020000'));
  });

  it('keeps an adjusted root, and knows the month of an option on shares', () => {
    expect(on('VXX1261016P19')).toMatchObject({ symbol: 'VXX', root: 'VXX1', strike: 19 });
    expect(on('VXX Oct26 19.5P')).toMatchObject({ expiry: '2026-10-16', strike: 19.5 });
  });

  it.each(['VXX US', 'VXX US Equity', 'VXX.P'])('reads %s as the share', (text) => {
    expect(on(text)).toEqual(on('VXX'));
  });

  it.each(['VX1!', 'VXc1', 'VIX261021C0002000', 'VIX Oct 21 20 C', "VIV26 (Nov '26)", 'VXX.TO'])(
    'does not guess at %s',
    (text) => expect(on(text)).toBeUndefined(),
  );
});

describe('anything else', () => {
  it('reads tickers, with or without the mark of an index', () => {
    expect(contractOf('^VIX')).toMatchObject({ kind: 'index', symbol: 'VIX' });
    expect(contractOf('vxz')).toMatchObject({ kind: 'etp', symbol: 'VXZ' });
  });

  it.each([
    '',
    'VX',
    'UX1',
    'VXA6',
    'G (Jan 2026)',
    'VIX260230C00020000',
    'VIX260121C00000000',
    '=1+1',
  ])('gives a reason for %j', (text) =>
    expect(parseSymbol(text, '2026-01-05').reason).toContain('is not a symbol'),
  );

  it('gives a contract or a reason for any text', () => {
    const text = fc.oneof(
      fc.string({ unit: 'binary' }),
      fc.stringMatching(/^(VX|UX|VIX)[FMCP\d/ ]{0,16}$/),
    );
    const property = fc.property(text, (symbol) => {
      const { contract, reason } = parseSymbol(symbol, '2026-01-05');
      expect(contract === undefined).toBe(reason !== undefined);
    });
    fc.assert(property, { seed: 3, numRuns: 1000 });
  });
});
