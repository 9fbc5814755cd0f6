import { instrumentId } from '@vixd/market';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { scaled, tickRecords } from './setup.ts';
import {
  isFuture,
  isIndex,
  isOption,
  isPrice,
  priceIn,
  simulate,
  withSilent,
} from './simulated-faults.ts';

/** A quote inside its allowed age may have drifted, and a weekly may be quiet all day. */
const TOLERANCE = { monthly: 0.05, weekly: 0.15, fairValue: 0.05 };
const MINUTES = [0, 240, 280, 290, 297, 300];

const markets = [
  { seed: 8, regime: 'calm' },
  { seed: 3, regime: 'stressed' },
  { seed: 5, regime: 'stressed' },
].map((options) =>
  simulate(MINUTES, options).map((quotes) => quotes.filter((quote) => !isOption('VXX')(quote))),
);

const truth = markets[0].at(-1)!;
const expiries = truth.filter(isFuture()).map(({ expiry }) => expiry);
const symbols = truth.filter(isPrice()).map(({ symbol }) => symbol);
const tickers = { index: isIndex };
for (const expiry of expiries) tickers[`VX ${expiry}`] = isFuture(expiry);
for (const symbol of symbols) tickers[symbol] = isPrice(symbol);
const groups = { ...tickers, futures: isFuture(), products: isPrice(), options: isOption('VIX') };
for (const expiry of expiries) groups[`options ${expiry}`] = isOption('VIX', expiry);
const kinds = { index: isIndex, products: isPrice(), options: isOption('VIX') };

const fault = fc.record({
  market: fc.nat(markets.length - 1),
  since: fc.nat(MINUTES.length - 2),
  absent: fc.subarray(Object.keys(kinds)),
  silent: fc.subarray(Object.keys(groups), { maxLength: 12 }),
  absurd: fc.array(
    fc.tuple(
      fc.constantFrom(...Object.keys(tickers)),
      fc.constantFrom(0.01, 0.1, 0.5, 0.7, 1.35, 2, 10, 100),
    ),
    { maxLength: 8 },
  ),
});

/** Slips that have only each other, and quotes from hours ago, to be compared with. */
const HARD_CASES = [
  [['VX 2025-09-17', 0.7]],
  [
    ['VX 2025-06-18', 0.01],
    ['VX 2025-06-11', 0.5],
  ],
  [
    ['VX 2025-07-02', 1.35],
    ['VX 2026-02-18', 1.35],
  ],
].map((absurd) => [
  { market: 0, since: 0, absent: ['index', 'options'], silent: ['futures'], absurd },
]);

it('keeps every forward and fair value that is not flagged close to the truth', () => {
  let trusted = 0;
  const property = fc.property(fault, ({ market, since, absent, silent, absurd }) => {
    const [earlier, now] = [markets[market][since], markets[market].at(-1)!];
    const slips = absurd.flatMap(([name, factor]) =>
      now.filter(tickers[name]).map((quote) => scaled(quote, factor)),
    );
    const heard = withSilent(earlier, now, (quote) => silent.some((name) => groups[name](quote)));
    const quotes = [...heard, ...slips].filter(
      (quote) => !absent.some((name) => kinds[name](quote)),
    );
    const { curve, ...products } = tickRecords(quotes);
    // With every instrument silent, the figures are those of the earlier time, and say so.
    const actual = quotes.some(({ time }) => time === now.at(-1)!.time) ? now : earlier;

    for (const { expiry, forward, monthly } of curve.points) {
      if (curve.flaggedInputs?.some((input) => input.expiry === expiry)) {
        expect(curve.status).not.toBe('ok');
        continue;
      }
      const id = instrumentId({ kind: 'future', symbol: 'VX', expiry, time: 0 });
      const error = Math.abs(forward / priceIn(actual, id) - 1);
      expect(error, id).toBeLessThan(monthly ? TOLERANCE.monthly : TOLERANCE.weekly);
    }
    for (const { symbol, status, fairValue, leverage } of Object.values(products)) {
      if (status !== 'ok') continue;
      trusted++;
      const error = Math.abs(fairValue / priceIn(actual, `etp:${symbol}`) - 1);
      expect(error / Math.max(1, Math.abs(leverage)), symbol).toBeLessThan(TOLERANCE.fairValue);
    }
  });
  const numRuns = 400;
  fc.assert(property, { seed: 14, numRuns, examples: HARD_CASES });
  // Flagging everything would pass too.
  expect(trusted).toBeGreaterThan(numRuns);
});
