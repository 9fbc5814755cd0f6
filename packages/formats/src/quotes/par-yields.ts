// The Treasury's par yields as zero rates.
import { daysBetween, addDays, type IsoDate } from '@vixd/market';
import { DateTime } from 'luxon';

export interface ParYield {
  months: number;
  /** A fraction a year, paid every six months. */
  rate: number;
}

export interface ZeroRate {
  days: number;
  /** Continuously compounded, over years of 365 days. */
  rate: number;
}

const COUPON_MONTHS = 6;
const DAYS_A_YEAR = 365;
const BISECTIONS = 50;

/** The months in a column's name: the Treasury's `1.5 Month` and `2 Yr`, or FRED's `DGS6MO`. */
export function maturityOf(header: string): number | undefined {
  const [, count, unit] =
    /^(\d+(?:\.\d)?)[ _-]?(mo|months?|yr|years?)$/i.exec(header) ??
    /^DGS(\d+)(MO)?$/i.exec(header) ??
    [];
  return count ? Number(count) * (/^m/i.test(unit) ? 1 : 12) : undefined;
}

/**
 * Up to six months a yield is simple interest. A longer one is the coupon of a bond that is worth
 * par, whose coupons are discounted on zero rates that are linear between maturities, as vixd's
 * discount curve is.
 */
export function bootstrap(date: IsoDate, yields: readonly ParYield[]): ZeroRate[] {
  const start = DateTime.fromISO(date, { zone: 'UTC' });
  const known = new Map<number, number>();
  const daysTo = (months: number): number => {
    const whole = start.plus({ months: Math.floor(months) }).toISODate() ?? date;
    return daysBetween(date, addDays(whole, Math.round(30 * (months % 1))));
  };
  const zeros: ZeroRate[] = [];
  for (const { months, rate } of yields.toSorted((a, b) => a.months - b.months)) {
    const days = daysTo(months);
    const t = days / DAYS_A_YEAR;
    if (months <= COUPON_MONTHS) {
      zeros.push({ days, rate: Math.log1p(rate * t) / t });
      continue;
    }
    const coupons = Array.from({ length: Math.ceil(months / COUPON_MONTHS) }, (_, back) => {
      const at = months - COUPON_MONTHS * back;
      if (!known.has(at)) known.set(at, daysTo(at));
      return { days: known.get(at) ?? days, amount: (rate * Math.min(at, COUPON_MONTHS)) / 12 };
    });
    const priceAt = (zero: number): number => {
      const curve = [...zeros, { days, rate: zero }];
      const discount = (to: number): number => Math.exp((-rateAt(curve, to) * to) / DAYS_A_YEAR);
      return coupons.reduce((sum, one) => sum + one.amount * discount(one.days), discount(days));
    };
    let [low, high] = [-1, 1];
    for (let step = 0; step < BISECTIONS; step++) {
      const middle = (low + high) / 2;
      if (priceAt(middle) > 1) low = middle;
      else high = middle;
    }
    zeros.push({ days, rate: low });
  }
  return zeros;
}

function rateAt(curve: readonly ZeroRate[], days: number): number {
  const next = curve.findIndex((point) => point.days >= days);
  if (next === 0) return curve[0].rate;
  const [a, b] = [curve[next - 1], curve[next]];
  return a.rate + ((b.rate - a.rate) * (days - a.days)) / (b.days - a.days);
}
