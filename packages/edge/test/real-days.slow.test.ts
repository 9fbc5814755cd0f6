// With --disableConsoleIntercept, this prints the figures of docs/rich-and-cheap.md.
import { optionSpec, snapshotOf } from '@vixd/market';
import { lacksRealData, readEvents, realData } from '@vixd/testing';
import { describe, expect, it } from 'vitest';
import { quotedExpiries } from '../src/expiries.ts';
import { leftOutFitOf } from '../src/judge.ts';
import { rankingOf, recordsOf } from './markets.ts';

const CLEAN = [
  ['vix-2021-04-26', 'VIX'],
  ['joint-2026-09-10', 'VIX'],
  ['joint-2026-09-10', 'VXX'],
  ['uvxy-options-2026-06-01', 'UVXY'],
  ['spx-vix-2019-12-20', 'SPX'],
  ['spx-vix-2023-02-15', 'SPX'],
];
const UNTIDY = [
  ['vix-2023-10-27', 'VIX'],
  ['spx-vix-2023-10-27', 'SPX'],
  ['vix-2024-08-05', 'VIX'],
  ['vix-2025-05-02', 'VIX'],
  ...['VXX', 'UVXY', 'UVIX', 'SVXY'].map((symbol) => ['etp-options-2026-07-14', symbol]),
];
const TRIALS = Number(process.env.VIXD_TEST_TRIALS ?? 12);

const midOf = ({ bid, ask }) => (bid + ask) / 2;
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const shareOf = (list, test) => list.filter(test).length / list.length;
const report = (day, symbol, figures) =>
  console.log(
    day,
    symbol,
    JSON.stringify(figures, (_, x) => (x?.toFixed ? +x.toFixed(3) : x)),
  );

function marketOf(day, symbol) {
  const all = readEvents(realData(`quotes/${day}.jsonl`));
  const options = snapshotOf(all).options[symbol];
  const others = all.filter(({ kind }) => kind !== 'option');
  const records = recordsOf([...others, ...options], symbol);
  return { others, options, records, judged: judgedIn(records) };
}

function judgedIn(records) {
  return quotedExpiries(records).flatMap((one) =>
    [...leftOutFitOf(one).prices].flatMap(([quote, leftOut]) =>
      typeof leftOut === 'string' ? [] : { ...one.name, ...quote, leftOut, slice: one.slice },
    ),
  );
}

/** Quotes spread evenly over the judged ones out of the money, each with the market to refit it in. */
function trialsOf({ others, options, judged }, symbol) {
  const pool = judged.filter(
    ({ right, strike, slice }) => strike < slice.forward === (right === 'P'),
  );
  return Array.from({ length: TRIALS }, (_, trial) => {
    const target = pool[Math.floor(((trial + 0.5) * pool.length) / TRIALS)];
    const isOfExpiry = ({ expiry, root = symbol }) =>
      expiry === target.expiry && root === target.root;
    // SPX's whole surface takes too long to fit this often.
    const isAlone = optionSpec(symbol).complex === 'equity';
    const isAtStrike = (one) => isOfExpiry(one) && one.strike === target.strike;
    const refit = (change) => {
      const kept = isAlone ? options.filter(isOfExpiry) : options;
      const changed = kept.map((one) => (isAtStrike(one) ? change(one) : one));
      return recordsOf([...others, ...changed], symbol);
    };
    const isTarget = (one) => isAtStrike(one) && one.right === target.right;
    return { target, refit, isTarget, isOfExpiry };
  });
}

describe.skipIf(lacksRealData())('edge on real days', () => {
  it.each([...CLEAN, ...UNTIDY])('%s %s has hardly any that is ok', (day, symbol) => {
    const { records, judged } = marketOf(day, symbol);
    const { counts } = rankingOf(records);
    const covered = shareOf(judged, ({ leftOut: { price, error, midError }, ...quote }) => {
      return Math.abs(midOf(quote) - price) <= Math.hypot(error, midError);
    });
    report(day, symbol, { ...counts, covered });
    expect(counts.ok).toBeLessThanOrEqual(0.003 * counts.judged);
    const isClean = CLEAN.some((one) => one.join() === [day, symbol].join());
    expect(covered).toBeGreaterThan(isClean ? 0.93 : 0.8);
  });

  it.each(CLEAN)('%s %s shows a planted mispricing at its size, and it alone', (day, symbol) => {
    const market = marketOf(day, symbol);
    const before = new Set(rankingOf(market.records).quotes.map(({ instrument }) => instrument));
    const results = trialsOf(market, symbol).map(
      ({ target, refit, isTarget, isOfExpiry }, trial) => {
        // Its near side ends up one and a half spreads from the old mid, and five cents at least.
        const spread = target.ask - target.bid;
        const size = Math.max(1.5 * spread, 0.05);
        const sign = trial % 2 === 0 || midOf(target) < 2 * (size + spread) ? 1 : -1;
        const move = sign * (size + spread / 2);
        const plant = (one) => ({ ...one, bid: one.bid + move, ask: one.ask + move });
        const { quotes } = rankingOf(refit((one) => (isTarget(one) ? plant(one) : one)));
        const found = quotes.find(
          (one) => isTarget(one) && one.action === (sign > 0 ? 'sell' : 'buy'),
        );
        const blamed = quotes.filter(
          (one) => one !== found && isOfExpiry(one) && !before.has(one.instrument),
        );
        return { ratio: found && found.edge / size, isOk: found?.status === 'ok', blamed };
      },
    );
    const ratios = results.flatMap(({ ratio }) => ratio ?? []);
    const blamed = results.flatMap((one) => one.blamed);
    report(day, symbol, {
      found: ratios.length / TRIALS,
      ok: shareOf(results, ({ isOk }) => isOk),
      size: median(ratios),
      sizeError: median(ratios.map((ratio) => Math.abs(ratio - 1))),
      blamed: blamed.length,
      blamedOk: blamed.filter(({ status }) => status === 'ok').length,
    });
    expect(ratios.length / TRIALS).toBeGreaterThan(0.7);
    expect(Math.abs(median(ratios) - 1)).toBeLessThan(0.15);
    expect(blamed.length).toBeLessThanOrEqual(TRIALS / 10);
  });

  it.each(CLEAN)('%s %s agrees with the surface refitted without the strike', (day, symbol) => {
    const results = trialsOf(marketOf(day, symbol), symbol).map(({ target, refit, isTarget }) => {
      // The fit prices only strikes that are listed, so this one stays with a spread that says nothing.
      const blank = (one) => ({ ...one, bid: 1e-6, ask: 10 * (one.strike + target.slice.forward) });
      const refitted = quotedExpiries(refit(blank))
        .flatMap(({ name, slice }) => slice.quotes.map((quote) => ({ ...name, ...quote })))
        .find(isTarget);
      const gap = Math.abs(refitted.model - target.leftOut.price);
      return {
        halfSpreads: gap / ((target.ask - target.bid) / 2),
        isInBar: gap <= target.leftOut.error,
        isInVolError: Math.abs(refitted.modelVol - target.modelVol) <= target.volError,
      };
    });
    const halfSpreads = median(results.map((one) => one.halfSpreads));
    const inBar = shareOf(results, ({ isInBar }) => isInBar);
    const inVolError = shareOf(results, ({ isInVolError }) => isInVolError);
    report(day, symbol, { halfSpreads, inBar, inVolError });
    expect(halfSpreads).toBeLessThan(0.3);
    expect(inBar).toBeGreaterThan(0.7);
  });
});
