import { expect, it } from 'vitest';
import { read } from './samples.ts';

const yieldsOf = async (text: string) =>
  (await read(text)).events.filter(({ kind }) => kind === 'yield').sort((a, b) => a.days - b.days);

// From QuantLib 1.44's PiecewiseLinearZero on Actual/365: deposits up to six months, then par bonds
// with unadjusted half-yearly coupons, all settling on the day.
const ZERO_RATES = [
  [31, 0.0548719397],
  [90, 0.0536436529],
  [181, 0.0513408633],
  [365, 0.0473912606],
  [730, 0.0424080557],
  [1826, 0.0383529767],
  [3652, 0.0440592992],
  [10_957, 0.0527030421],
];

it.each([
  'Date,1 Mo,1.5 Month,3 Mo,6 Mo,1 Yr,2 Yr,5 Yr,10 Yr,30 Yr\n01/02/2025,5.5,,5.4,5.2,4.8,4.3,3.9,4.4,5.0',
  'observation_date,DGS1,DGS10,DGS1MO,DGS2,DGS30,DGS3MO,DGS5,DGS6MO\n2025-01-02,4.8,4.4,5.5,4.3,5.0,5.4,3.9,5.2',
])('bootstraps par yields to the zero rates that QuantLib finds (layout %#)', async (text) => {
  expect((await yieldsOf(text)).map(({ days, last }) => [days, last])).toEqual(
    ZERO_RATES.map(([days, rate]) => [days, expect.closeTo(rate, 9)]),
  );
});

it('takes one maturity for a rate, and no curve', async () => {
  expect((await read('DATE,DGS3MO\n2025-01-02,5.4')).events).toMatchObject([{ kind: 'rate' }]);
});

it('reads yields from a table of events', async () => {
  const text = 'ts,kind,symbol,days,last\n2025-01-02T21:00:00Z,yield,USD,91,0.05';
  expect(await yieldsOf(text)).toMatchObject([{ days: 91, last: 0.05 }]);
});
