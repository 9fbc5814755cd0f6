import {
  addDays,
  daysBetween,
  weekday,
  type Calendar,
  type Expiry,
  type IsoDate,
} from '@vixd/market';

const FRIDAY = 5;
const WEEKLY_VIX_DAYS = 35;
const MONTHLY_COUNT = { futures: 9, VIX: 8 };
const LONGEST_PRODUCT_DAYS = 150;

/** The futures that trade after the close of `date`. */
export function listedFutures(calendar: Calendar, date: IsoDate): Expiry[] {
  const last = calendar.monthlyExpiriesAfter(date, MONTHLY_COUNT.futures)[
    MONTHLY_COUNT.futures - 1
  ];
  return calendar
    .expiries(addDays(date, 1), last)
    .filter(({ expiry, monthly }) => monthly || daysBetween(date, expiry) <= WEEKLY_VIX_DAYS);
}

/** VIX options stop trading at the close before they settle. */
export function listedVixOptions(calendar: Calendar, date: IsoDate): Expiry[] {
  const last = calendar.monthlyExpiriesAfter(date, MONTHLY_COUNT.VIX)[MONTHLY_COUNT.VIX - 1];
  const nextDay = calendar.nextTradingDay(date);
  return listedFutures(calendar, date).filter(({ expiry }) => expiry > nextDay && expiry <= last);
}

/** Fridays, or the day before a holiday. The third Friday's expiry is the monthly. */
export function listedFridays(
  calendar: Calendar,
  date: IsoDate,
  { weeklyDays, monthlyDays = LONGEST_PRODUCT_DAYS }: { weeklyDays: number; monthlyDays?: number },
): Expiry[] {
  const expiries: Expiry[] = [];
  for (let days = 1; days <= monthlyDays; days++) {
    const day = addDays(date, days);
    if (weekday(day) !== FRIDAY) continue;
    const monthly = Math.ceil(Number(day.slice(8)) / 7) === 3;
    const expiry = calendar.isBusinessDay(day) ? day : calendar.previousTradingDay(day);
    if (expiry > date && (monthly || days <= weeklyDays)) expiries.push({ expiry, monthly });
  }
  return expiries;
}

/** Each rung is a step between strikes, and the strike up to which it holds. */
type Rung = [step: number, upTo: number];

export function vixStrikes(monthly: boolean): number[] {
  const rungs: Rung[] = [
    [0.5, monthly ? 20 : 15],
    [1, monthly ? 40 : 30],
    [2.5, 50],
    [5, 100],
    [10, monthly ? 150 : 100],
  ];
  return ladder(10, rungs);
}

/** Strikes from 60% to 220% of the ETP's price, at round steps that suit its size. */
export function productStrikes(price: number, monthly: boolean): number[] {
  const decade = 10 ** Math.floor(Math.log10(price / 8));
  const unit = price < 50 * decade ? decade : 2 * decade;
  const nearest = (share: number, step: number): number =>
    step * Math.round((share * price) / step);
  return ladder(nearest(0.6, unit), [
    [unit, nearest(0.8, unit)],
    [monthly ? unit : unit / 2, nearest(1.25, unit)],
    [unit, nearest(1.6, 5 * unit)],
    [5 * unit, nearest(2.2, 5 * unit)],
  ]);
}

/** One round step between two shares of a product's price, with about `count` strikes. */
export function evenStrikes(price: number, [from, to]: [number, number], count: number): number[] {
  const step = roundStep(((to - from) * price) / count);
  return ladder(step * Math.ceil((from * price) / step), [[step, to * price]]);
}

/** The nearest of 1, 2.5, 5 and 10, times a power of ten. */
export function roundStep(step: number): number {
  const decade = 10 ** Math.floor(Math.log10(step));
  return decade * ([1, 2.5, 5].find((round) => step < 1.5 * round * decade) ?? 10);
}

function ladder(lowest: number, rungs: Rung[]): number[] {
  const strikes = [lowest];
  for (const [step, upTo] of rungs) {
    const first = Math.round(strikes[strikes.length - 1] / step) + 1;
    for (let count = first; count <= Math.round(upTo / step); count++) strikes.push(count * step);
  }
  return strikes.map((strike) => Number(strike.toPrecision(6)));
}
