import { calibrateSnapshot } from '@vixd/calibration';
import { deskConfigSchema } from '@vixd/desk';
import { expect, it } from 'vitest';
import { bookOf, calendar } from '../../portfolio/test/markets.ts';
import { validate } from '../src/index.ts';

it("names the days that a user's book sat out, slips and unknown splits", async () => {
  const dates = ['2026-03-04'];
  while (dates.length < 115) dates.unshift(calendar.previousTradingDay(dates[0]));
  const quotes = dates.flatMap((date, day) => {
    const [time, level] = [calendar.closeTime(date), 20 + (day % 3) / 4];
    const expiries = calendar.monthlyExpiriesAfter(calendar.previousTradingDay(date), 4);
    const futures = expiries.map((expiry, rank) => {
      const last = date === '2026-02-24' && rank === 1 ? 10 * level : level;
      return { kind: 'settlement', symbol: 'VX', time, date, expiry, last };
    });
    const vxx = {
      kind: 'etp',
      symbol: 'VXX',
      time,
      last: date === '2026-03-04' ? 4 * level : level,
    };
    return date === '2026-03-02' ? futures : [...futures, vxx];
  });
  const desk = deskConfigSchema.parse({});
  const { notes, valueAtRisk } = await validate({
    ...{ quotes, calendar, config: desk.risk, from: '2026-02-23' },
    calibrate: (snapshot) => calibrateSnapshot(snapshot, { desk, calendar, now: () => 0 }),
    own: { books: [bookOf({ VXX: -100, VXJ6: 1 })], today: '2026-03-04' },
  });
  const tested = valueAtRisk[0].outcomes.map(({ date }) => date);
  expect(tested).toEqual(['2026-02-26', '2026-02-27', '2026-03-04']);
  expect(notes.join()).toMatch(/futures on 2026-02-24 and 2026-02-25 are left out/);
  expect(notes.join()).toMatch(/not tested on 2 of 5 days/);
  expect(notes.join()).toMatch(/VXX's close leaps on 2026-03-04/);
  expect(notes.join()).toMatch(/under 100 days/);
});
