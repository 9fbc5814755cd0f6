import { readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { parseEvent, snapshotOf, type Quote } from '@vixd/market';
import { lacksRealData, paperDay, readEvents, realData } from '@vixd/testing';
import { describe, expect, it } from 'vitest';
import { calibrateSnapshot } from '../src/index.ts';
import { setup, tickRecords } from './setup.ts';

const recordsOf = (quotes: Quote[]) => calibrateSnapshot(snapshotOf(quotes)!, setup);
const flagsIn = (records) =>
  Object.values(records).flatMap(({ flaggedInputs = [] }) => flaggedInputs);

it.each(['2011-07-05', '2012-09-06', '2019-11-07'] as const)(
  'flags nothing on %s',
  async (date) => {
    expect(flagsIn(await recordsOf(readEvents(paperDay(date))))).toEqual([]);
  },
);

describe.skipIf(lacksRealData())('on real days', () => {
  it('nothing is flagged, crises included', async () => {
    for (const file of readdirSync(realData('quotes'))) {
      expect(flagsIn(await recordsOf(readEvents(realData(`quotes/${file}`)))), file).toEqual([]);
    }
  });

  it('closing options, which are not of the same moment as the settlements, seldom accuse them', () => {
    const text = gunzipSync(
      readFileSync(realData('history/vix-options-2022-2024.csv.gz')),
    ).toString();
    const [names, ...rows] = text
      .trim()
      .split(/\r?\n/)
      .map((line) => line.split(','));
    const quotes = rows.flatMap((cells) => {
      const fields = cells.map((cell, i) => [names[i], Number.isNaN(+cell) ? cell : +cell]);
      return parseEvent(Object.fromEntries(fields)).quote ?? [];
    });
    const times = new Set(quotes.map(({ time }) => time));
    const days = [...times].map((close) => quotes.filter(({ time }) => time === close));
    const alarms = days.map((day) => flagsIn(tickRecords(day))).filter((flags) => flags.length > 0);
    console.log(
      `${alarms.length} alarms in ${days.length} days`,
      alarms.map(([{ reason }]) => reason),
    );
    expect(days.length).toBeGreaterThan(500);
    expect(alarms.length / days.length).toBeLessThan(0.02);
  });

  it.each(['vix-2021-04-26', 'vix-2023-02-15', 'vix-2023-10-27', 'joint-2026-09-10'])(
    'VVIX says how much of its variance is missing when %s stops at 1.35 times spot',
    async (name) => {
      const quotes = readEvents(realData(`quotes/${name}.jsonl`)).filter(
        ({ symbol }) => symbol !== 'VXX',
      );
      const spot = quotes.find(({ kind }) => kind === 'index')!.last!;
      const whole = (await recordsOf(quotes)).analytics!;
      const cut = (await recordsOf(quotes.filter(({ strike = 0 }) => strike <= 1.35 * spot)))
        .analytics!;
      expect(whole.reasons.join()).not.toMatch(/cut short/);
      expect(cut.status).toBe('degraded');
      const [, percent] = /cut short, and about (\d+)%/.exec(cut.reasons.join())!;
      expect(Math.abs(+percent / 100 - (1 - (cut.vvix! / whole.vvix!) ** 2))).toBeLessThan(0.06);
    },
  );
});
