import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { namesJointProduct, riskConfigSchema } from '../src/index.ts';
import { bookOf, product } from './markets.ts';

describe('product syntax', () => {
  it.each([
    ['vxh6', { kind: 'future', expiry: '2026-03-18', multiplier: 1000 }],
    ['VXM/H6', { kind: 'future', expiry: '2026-03-18', multiplier: 100 }],
    ['UVXY', { kind: 'share', multiplier: 1 }],
    ['VIXW260325P00017500', { kind: 'vanilla', symbol: 'VIX', strike: 17.5, multiplier: 100 }],
    ['vix:2026-04-02:21.25c', { kind: 'vanilla', expiry: '2026-04-02', strike: 21.25, right: 'C' }],
    ['VIX:2026-04-15:25P:digital', { kind: 'digital', right: 'P' }],
    ['VXX:2026-04-17:30P:down-and-in:25', { direction: 'down', knock: 'in', barrier: 25 }],
    ['VIX:2026-04-15/2026-05-19:-0.5P', { kind: 'spread', far: '2026-05-19', strike: -0.5 }],
  ])('reads %s, and reads its own name for it back', (text, terms) => {
    expect(product(text)).toMatchObject(terms);
    expect(product(product(text).id)).toEqual(product(text));
  });

  it.each([
    ['VIX', /an index/],
    ['SPY260320C00500000', /not on SPY/],
    ['UVXY1:2026-03-20:20C', /adjusted/],
    ['SPX:2026-03-20:5000C:up-out:6000', /not modelled/],
    ['ES:2026-04-17', /no ES future/],
    ['VXX1260320C00020000', /adjusted contract/],
    ['VIX:2026-02-30:20C', /expiry must be a date/],
    ['VIX:2026-04-15:20', /C or P/],
    ['VIX:2026-04-15:0C', /above 0/],
    ['VIX:2026-04-15:20C:sideways:3', /style must be/],
    ['VIX:2026-04-15:20C:up-out:0', /style must be/],
    ['VIX:2026-05-19/2026-04-15:1C', /nearer expiry/],
    ['VXX:2026-04-17/2026-05-15:1C', /VIX futures only/],
  ])('gives the reason that %s is no product', (text, reason) => {
    expect(product(text).reason).toMatch(reason);
  });

  it('answers any text with a product or a reason', () => {
    const piece = fc.constantFrom(
      'VIX',
      'VXX',
      ':',
      '/',
      '2026-04-15',
      '20C',
      'up-out',
      '-',
      '.',
      '9',
    );
    const texts = fc.array(fc.oneof(piece, fc.string())).map((pieces) => pieces.join(''));
    const answers = (text) => Boolean(product(text).id ?? product(text).reason);
    fc.assert(fc.property(texts, answers), { seed: 1 });
  });

  it('knows which products take the joint model', () => {
    const texts = ['VXX:2026-04-17:30P:down-in:25', 'VIX:2026-04-15/2026-05-19:1C'];
    expect(texts.map(namesJointProduct)).toEqual([true, true]);
    expect(['VIX:2026-04-15:20C:up-in:30', 'VXH6'].map(namesJointProduct)).toEqual([false, false]);
  });

  it('takes two spellings of a contract for one', () => {
    const [listed, spelt] = bookOf({ VIX260415C00020000: 1, 'VIX:2026-04-15:20.0C': 2 }).positions;
    expect(listed.instrument).toBe(spelt.instrument);
  });
});

describe('the risk configuration', () => {
  it.each([
    [{ limits: [{ figure: 'vega' }] }, /needs min, max/],
    [{ limits: [{ figure: 'vega', min: 2, max: 1 }] }, /min above its max/],
    [{ limits: [{ figure: 'premium', book: 'a', max: 1 }] }, /takes no book/],
    [{ limits: [1, 2].map((max) => ({ name: 'a', figure: 'vega', max })) }, /one name/],
    [{ scenarios: [{ name: 'a', curve: -20 }] }, /a fraction/],
    [{ scenarios: [{ name: '2018-02-05' }] }, /one name/],
    [{ limits: [{ figure: 'scenario', scenario: 'typo', min: 0 }] }, /no scenario/],
    [{ valueAtRisk: { confidence: 99 } }, /a fraction/],
  ])('refuses %j', (config, message) => {
    expect(riskConfigSchema.safeParse(config).error.message).toMatch(message);
  });
});
