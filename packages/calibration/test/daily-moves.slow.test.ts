import { readdirSync, readFileSync } from 'node:fs';
import { productTable, splitFactor } from '@vixd/etp';
import { newYorkTime, type Quote } from '@vixd/market';
import { lacksRealData, realData } from '@vixd/testing';
import { beforeAll, describe, expect, it } from 'vitest';
import { calendar, scaled, tickRecords } from './setup.ts';

/** The bounds were set with the years before this in view. */
const FIRST_UNSEEN_DAY = '2019-01-01';
const CRISES = ['2018-02-05', '2020-03-16', '2024-08-05'];

function table(path: string): Record<string, string>[] {
  const [header, ...lines] = readFileSync(realData(`history/${path}`), 'utf8')
    .trim()
    .split(/\r?\n/);
  const names = header.split(',');
  return lines.map((line) =>
    Object.fromEntries(line.split(',').map((cell, i) => [names[i], cell])),
  );
}

/** Each day's settlements, index and products' closes as live quotes, after the day before's closes. */
function readDays(): Map<string, Quote[]> {
  const settlements = new Map<string, [string, number][]>();
  for (const file of readdirSync(realData('history/vx')).sort()) {
    const expiry = file.slice(3, 13);
    for (const { 'Trade Date': date, Settle } of table(`vx/${file}`)) {
      if (+Settle > 0) settlements.set(date, [...(settlements.get(date) ?? []), [expiry, +Settle]]);
    }
  }
  const index = new Map(table('vix-daily.csv').map(({ DATE, CLOSE }) => [DATE, +CLOSE]));
  const products = new Map<string, Map<string, number>>();
  for (const symbol of ['VXX', 'VIXY', 'SVXY']) {
    products.set(
      symbol,
      new Map(table(`close-${symbol}.csv`).map((row) => [row.Date, +row.Close])),
    );
  }
  const others = table('etp-closes.csv');
  for (const symbol of ['UVXY', 'UVIX', 'SVIX', 'VXZ', 'VIXM']) {
    products.set(symbol, new Map(others.map((row) => [row.date, +row[symbol]])));
  }

  const days = new Map<string, Quote[]>();
  for (const [date, futures] of [...settlements].sort()) {
    const before = calendar.previousTradingDay(date);
    if (date < '2014' || !calendar.isTradingDay(date) || !index.has(date)) continue;
    const [time, closed] = [
      calendar.closeTime(date),
      { time: calendar.closeTime(before), date: before },
    ];
    const quotes: Quote[] = [{ kind: 'index', symbol: 'VIX', time, last: index.get(date) }];
    for (const [expiry, last] of settlements.get(before) ?? []) {
      quotes.push({ kind: 'settlement', symbol: 'VX', expiry, last, ...closed });
    }
    for (const [expiry, last] of futures) {
      quotes.push({ kind: 'future', symbol: 'VX', expiry, last, time });
    }
    const stockClose = Math.min(time, newYorkTime(date, 16));
    for (const [symbol, closes] of products) {
      const [previous, last] = [closes.get(before), closes.get(date)];
      if (!previous || !last) continue;
      // The closes are adjusted for splits, and stand in for the closing values too.
      const product = productTable().get(symbol)!;
      quotes.push({
        kind: 'nav',
        symbol,
        last: previous / splitFactor(product, before, date),
        ...closed,
      });
      quotes.push({ kind: 'etp', symbol, last, time: stockClose });
    }
    days.set(date, quotes);
  }
  return days;
}

const doubts = (quotes: Quote[]) =>
  Object.values(tickRecords(quotes))
    .flatMap(({ flaggedInputs = [] }) => flaggedInputs)
    .filter(({ kind, status }) => kind !== 'etp' || status === 'degraded');

describe.skipIf(lacksRealData())('every daily move since 2014', { timeout: 120_000 }, () => {
  let days: Map<string, Quote[]>;
  beforeAll(() => void (days = readDays()));

  it('raises an alarm about a traded month on fewer than one day in a hundred', () => {
    const alarms = [...days].map(([date, quotes]) => ({ date, found: doubts(quotes) }));
    const early = alarms.filter(({ date }) => date < FIRST_UNSEEN_DAY);
    const late = alarms.filter(({ date }) => date >= FIRST_UNSEEN_DAY);
    for (const years of [early, late]) {
      const raised = years.filter(({ found }) => found.length > 0);
      const lines = raised.map(({ date, found }) => `${date} ${found[0].reason}`);
      console.log(`${raised.length} alarms in ${years.length} days\n${lines.join('\n')}`);
      expect(years.length).toBeGreaterThan(1200);
      expect(raised.length / years.length).toBeLessThan(0.025);
      // A newly listed month hardly trades, and its settlement often leaps and returns the next day.
      const inTradedMonths = raised.filter(({ date, found }) => {
        const newest = days.get(date)!.findLast(({ kind }) => kind === 'future');
        return found.some(({ expiry }) => expiry !== newest.expiry);
      });
      console.log(`${inTradedMonths.length} of them are not about the last month`);
      expect(inTradedMonths.length / years.length).toBeLessThan(0.01);
    }
  });

  it.each(CRISES)('lets %s through, whichever witnesses are in the feed', (date) => {
    const all = days.get(date)!;
    const futures = all.filter(({ kind }) => kind === 'future');
    const groups = [
      all.filter(({ kind }) => kind === 'index'),
      all.filter(({ kind }) => kind === 'settlement'),
      all.filter(({ kind }) => kind === 'etp' || kind === 'nav'),
      futures.slice(2),
    ];
    for (let subset = 0; subset < 2 ** groups.length; subset++) {
      const quotes = [
        ...futures.slice(0, 2),
        ...groups.filter((_, bit) => subset & (1 << bit)).flat(),
      ];
      expect(doubts(quotes)).toEqual([]);
      const { curve } = tickRecords(quotes);
      expect(curve.points.slice(0, 2).map(({ forward }) => forward)).toEqual(
        futures.slice(0, 2).map(({ last }) => last),
      );
    }
  });

  it.each([1.35, 1 / 1.35])('catches one future at %f times its price', (factor) => {
    const sample = [...days].filter(([date], day) => date >= FIRST_UNSEEN_DAY && day % 4 === 0);
    const caught = sample.filter(([date, quotes], day) => {
      const futures = quotes.filter((quote) => quote.kind === 'future' && quote.expiry > date);
      const wrong = futures[day % futures.length];
      const found = doubts([...quotes, scaled(wrong, factor)]);
      return found.some(({ expiry }) => expiry === wrong.expiry);
    });
    console.log(`${caught.length} of ${sample.length} caught at ${factor.toFixed(2)}`);
    expect(caught.length / sample.length).toBeGreaterThan(0.99);
  });
});
