import { paperDay, runVixd } from '@vixd/testing';
import { describe, expect, it } from 'vitest';

const price = (product, ...flags) => runVixd(['price', product, paperDay('2019-11-07'), ...flags]);
const json = async (product) => JSON.parse((await price(product, '--json')).stdout);

describe('vixd price', () => {
  it('prices a knock-in and a knock-out that add up to the plain option', async () => {
    const plain = 'VIX:2019-12-18:16.3C';
    const [whole, knockIn, out] = await Promise.all(
      [plain, `${plain}:up-in:25`, `${plain}:up-out:25`].map(json),
    );
    expect(out).toMatchObject({
      model: 'local-vol',
      standardError: null,
      plainPrice: expect.closeTo(whole.price, 12),
    });
    expect(knockIn.price + out.price).toBeCloseTo(whole.price, 9);
    expect(Math.min(knockIn.price, out.price)).toBeGreaterThan(0.05);
  });

  it('calibrates the joint model when a product needs it, and gives a standard error', async () => {
    const { code, stdout } = await price('VIX:2019-12-18/2020-01-22:1C');
    expect(code).toBe(0);
    expect(stdout).toMatch(/price +\d\.\d{4}, standard error 0\.0\d{3}, simulated under the joint/);
  });

  it('prices a call spread as its first strike less its second', async () => {
    const [spread, long, short] = await Promise.all(
      ['16/20c', '16C', '20C'].map((strikes) => json(`VIX:2019-12-18:${strikes}`)),
    );
    expect(spread).toMatchObject({
      product: 'VIX:2019-12-18:16/20C',
      description: 'VIX 2019-12-18 16/20 call spread',
      vol: null,
    });
    for (const figure of ['price', 'value', 'netDelta', 'vega', 'theta']) {
      expect(spread[figure], figure).toBeCloseTo(long[figure] - short[figure], 6);
    }
  });

  it('prices a list of legs at the prices given, and draws its payoff', async () => {
    const { stdout } = await price('buy 2 VIX:2019-12-18:15C@2, sell 2 VIX:2019-12-18:17C@1.25');
    expect(stdout).toMatch(/market +bid \d\.\d{4}, ask \d\.\d{4}/);
    expect(stdout).toMatch(/at 15\.75\n +largest gain +250\.00\n +largest loss +150\.00\n/);
    expect(stdout).toMatch(/^ +250 .*\*{5}$/m);
  });

  it.each(['-VIX:2019-12-18:16C', '-1 VIX:2019-12-18:16C'])('takes %s as a sale', async (text) => {
    expect((await json(text)).product).toBe('sell 1 VIX:2019-12-18:16C');
  });

  it('gives one row as CSV', async () => {
    const { stdout } = await price('VIX:2019-12-18:20C:digital', '--csv');
    expect(stdout).toMatch(
      /^asOf,product,description,price,.*\r?\n.*VIX:2019-12-18:20C:digital.*\r?\n$/,
    );
  });

  it.each([
    ['VIX:2019-12-18:20', /C or P/],
    ['VIX:2019-10-16:20C', /expired on 2019-10-16/],
  ])('refuses %s with its reason', async (product, reason) => {
    expect(await price(product)).toMatchObject({
      code: 2,
      stdout: '',
      stderr: expect.stringMatching(reason),
    });
  });
});
