// Leaves each short SPX expiry out of the fit, and predicts its volatility at the money.
import { calendarClock, clockOf, snapshotOf, standardCalendar } from '@vixd/market';
import { lacksRealData, readEvents, realData } from '@vixd/testing';
import { describe, expect, it } from 'vitest';
import { VolSurface } from '../src/index.ts';
import { newFitter } from './fitting.ts';

const DAYS = ['2019-12-20', '2023-02-15', '2023-10-27'];
const SHORT = 31 / 365;

const fit = (snapshot) => newFitter('SPX').fit(snapshot);

/** The mean error of each clock, in vol points. */
function errorsOn(day, clocks) {
  const whole = snapshotOf(readEvents(realData(`quotes/spx-vix-${day}.jsonl`)));
  const asOf = whole.marketTime;
  const near = whole.options.SPX.filter(({ expiry }) => Date.parse(expiry) < asOf + 40 * 864e5);
  const { slices } = fit({ ...whole, options: { SPX: near } }).smiles;
  const errors = slices.slice(1, -1).flatMap(({ expiry, t, atmVol }) => {
    if (t > SHORT) return [];
    const SPX = near.filter((quote) => quote.expiry !== expiry);
    const { localVol } = fit({ ...whole, options: { SPX } });
    const predicted = (clock) => new VolSurface(localVol, [], { asOf, clock }).smileAt(t).atmVol;
    return [clocks.map((clock) => 100 * Math.abs(predicted(clock) - atmVol))];
  });
  return clocks.map((_, i) => errors.reduce((sum, row) => sum + row[i], 0) / errors.length);
}

describe.skipIf(lacksRealData())('the variance clock, with no events listed', () => {
  it.each(DAYS)("cuts calendar time's error by a quarter on %s", (day) => {
    const clocks = [calendarClock, clockOf(standardCalendar, 'equity')];
    const [calendar, weighted] = errorsOn(day, clocks);
    console.log(
      `${day}: ${calendar.toFixed(3)} vol points on calendar time, ${weighted.toFixed(3)} on the clock`,
    );
    expect(weighted).toBeLessThan(0.75 * calendar);
  });
});
