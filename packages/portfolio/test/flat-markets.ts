// Markets with one volatility at every strike, whose prices and risks have closed forms.
import { calibrateSnapshot } from '@vixd/calibration';
import { earlyExercisePremium } from '@vixd/chains';
import { deskConfigSchema } from '@vixd/desk';
import { productTable } from '@vixd/etp';
import { Calendar, newYorkTime, settlementTime, yearsBetween } from '@vixd/market';
import { blackPrice } from '@vixd/numerics';
import {
  assessOnce,
  DayFollower,
  findCheckpoints,
  groupPositions,
  historyOf,
  marketStateOf,
} from '../src/index.ts';

export const RATE = 0.04;
const DIVIDENDS = 0.015;
export const TUESDAY = newYorkTime('2026-02-03', 16);
export const [FEBRUARY, MARCH] = ['2026-02-18', '2026-03-18'];

export function spxForward(time, expiry, root, spot = 5000) {
  const t = yearsBetween(time, settlementTime('SPX', expiry, root));
  return { t, forward: spot * Math.exp((RATE - DIVIDENDS) * t), discount: Math.exp(-RATE * t) };
}

export function spxPrice(time, [root, expiry], strike, right, { spot, vol = 0.2 } = {}) {
  return blackPrice({ ...spxForward(time, expiry, root, spot), strike, right, vol });
}

/** Both rights at 17 strikes, a quarter of a deviation apart. */
function chain(terms, { centre, deviation, tick, spread }, priceOf) {
  const strikes = Array.from(
    { length: 17 },
    (_, i) => tick * Math.round((centre * Math.exp((deviation * (i - 8)) / 4)) / tick),
  );
  return [...new Set(strikes)].flatMap((strike) =>
    ['C', 'P'].map((right) => {
      const price = priceOf(strike, right);
      return {
        kind: 'option',
        ...terms,
        strike,
        right,
        bid: Math.max(price - spread, 0),
        ask: price + spread,
      };
    }),
  );
}

export function spxQuotes(time, series, market = {}) {
  return series.flatMap(([root, expiry]) => {
    const { t, forward } = spxForward(time, expiry, root, market.spot);
    const terms = { symbol: 'SPX', time, expiry, ...(root === 'SPXW' && { root }) };
    const shape = { centre: forward, deviation: 0.2 * Math.sqrt(t), tick: 1, spread: 0.05 };
    return chain(terms, shape, (strike, right) =>
      spxPrice(time, [root, expiry], strike, right, market),
    );
  });
}

export function productQuotes(time, symbol, expiry, { spot, vol, borrow = 0 }) {
  const t = yearsBetween(time, settlementTime(symbol, expiry));
  const market = {
    spot,
    vol,
    t,
    forward: spot * Math.exp((RATE - borrow) * t),
    discount: Math.exp(-RATE * t),
  };
  const shape = { centre: spot, deviation: vol * Math.sqrt(t), tick: 0.5, spread: 0.01 };
  const options = chain(
    { symbol, time, expiry },
    shape,
    (strike, right) =>
      blackPrice({ ...market, strike, right }) + earlyExercisePremium({ ...market, strike, right }),
  );
  return [{ kind: 'etp', symbol, time, last: spot }, ...options];
}

/** The bill rate, VIX and eight futures at 20, and March's options at 80%. */
export function vixQuotes(time) {
  const t = yearsBetween(time, settlementTime('VIX', MARCH));
  const shape = { centre: 20, deviation: 0.8 * Math.sqrt(t), tick: 0.5, spread: 0.01 };
  return [
    { kind: 'rate', symbol: 'USD', time, last: RATE },
    { kind: 'index', symbol: 'VIX', time, last: 20 },
    ...new Calendar()
      .monthlyExpiriesAfter('2026-02-03', 8)
      .map((expiry) => ({ kind: 'future', symbol: 'VX', time, expiry, last: 20 })),
    ...chain({ symbol: 'VIX', time, expiry: MARCH }, shape, (strike, right) =>
      blackPrice({ forward: 20, strike, right, t, vol: 0.8, discount: Math.exp(-RATE * t) }),
    ),
  ];
}

/** Follows some quotes as the daemon and the commands do, and then assesses any book on them. */
export async function deskOn(quotes, { history, ...settings } = {}) {
  const desk = deskConfigSchema.parse(settings);
  const calendar = new Calendar(desk.calendar);
  const calibrate = (one) => calibrateSnapshot(one, { desk, calendar, now: () => 0 });
  const checkpoints = await findCheckpoints([quotes.toSorted((a, b) => a.time - b.time)], {
    calendar,
  });
  const records = await calibrate(checkpoints.at(-1).snapshot);
  const follower = new DayFollower({ calendar, checkpoints, calibrate, history });
  const { state, baseline } = await follower.observe({ touched: [] }, marketStateOf(records));
  const setup = {
    config: desk.risk,
    calendar,
    products: productTable(desk.etp),
    history: history && historyOf(history, calendar),
  };
  const assess = (held) => {
    const rows = Object.entries(held).map(([symbol, quantity]) => ({ symbol, quantity }));
    const books = groupPositions(rows, { tradeDate: baseline.tradeDate, calendar });
    return assessOnce(books, { records, state, baseline, ...setup })[0];
  };
  return Object.assign(assess, { records, state, ...setup });
}

/** Settlements to 2026-02-02, all moving by `move(day)` in the logarithm, with `more(day)` beside them. */
export function pastDays(count, move, more = () => []) {
  const calendar = new Calendar();
  const dates = ['2026-02-02'];
  while (dates.length < count) dates.unshift(calendar.previousTradingDay(dates[0]));
  const prices = new Map();
  return dates.flatMap((date, day) => {
    const [time, eve, shared] = [
      calendar.closeTime(date),
      calendar.previousTradingDay(date),
      move(day),
    ];
    const settlements = calendar.monthlyExpiriesAfter(eve, 9).map((expiry) => {
      const beta = (75 / ((Date.parse(expiry) - Date.parse(eve)) / 864e5 + 45)) ** 0.9;
      prices.set(expiry, (prices.get(expiry) ?? 20) * Math.exp(beta * shared));
      return { kind: 'settlement', symbol: 'VX', time, date, expiry, last: prices.get(expiry) };
    });
    return [...settlements, ...more(day, date).map((quote) => ({ time, ...quote }))];
  });
}
