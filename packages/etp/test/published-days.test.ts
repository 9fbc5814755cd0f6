import { lacksRealData, readEvents, realData } from '@vixd/testing';
import { describe, expect, it } from 'vitest';
import { Desk } from './quotes.ts';

const valueOn = (date: string, symbol: string) =>
  new Desk().send(readEvents(realData(`quotes/etp-${date}.jsonl`))).value(symbol);

describe.skipIf(lacksRealData())("the issuers' published closes", () => {
  it('gives VXX within 0.003 on 2020-11-23', () => {
    const { fairValue, status } = valueOn('2020-11-23', 'VXX');
    expect(Math.abs(fairValue! - 18.3689)).toBeLessThan(0.003);
    expect(status).toBe('ok');
  });

  it.each([
    ['2020-11-23', 'VXZ', 30.6996],
    ['2020-11-23', 'VIXY', 15.0529],
    ['2020-11-23', 'UVXY', 12.3152],
    ['2020-11-23', 'SVXY', 40.0496],
    ['2018-02-05', 'TVIX', 2249.25],
    ['2018-02-05', 'VIIX', 138.19],
    ['2018-02-05', 'ZIV', 62.33],
  ])('on %s gives %s within 1 bp of %f', (date, symbol, published) => {
    expect(Math.abs(valueOn(date, symbol).fairValue! / published - 1)).toBeLessThan(1e-4);
  });

  it('gives XIV within 0.02 of 4.22 on 2018-02-05, with its acceleration flagged', () => {
    const record = valueOn('2018-02-05', 'XIV');
    expect(record.indexReturn).toBeCloseTo(0.961, 4);
    expect(Math.abs(record.fairValue! - 4.22)).toBeLessThan(0.02);
    expect(record.accelerated).toBe(true);
    expect(record.reasons).toContainEqual(expect.stringContaining('Acceleration'));
  });
});
