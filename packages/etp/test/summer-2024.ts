/**
 * Six weeks of invented futures prices on the real calendar, with VXX's value worked out by keeping
 * a ledger of contracts. They span a Tuesday expiry (06-18), two holidays (06-19 and 07-04), a half
 * day (07-03), a Wednesday expiry (07-17) and a 1-for-4 split (07-24).
 */
import type { Quote } from '@vixd/market';
import { etp, futures, nav, rate, settlements } from './quotes.ts';

const EXPIRIES = [
  '2024-05-22',
  '2024-06-18',
  '2024-07-17',
  '2024-08-21',
  '2024-09-18',
  '2024-10-16',
];
const HOLIDAYS = ['2024-05-27', '2024-06-19', '2024-07-04', '2024-09-02'];
const [ANCHOR_DATE, SPLIT_DATE, LAST_DATE] = ['2024-06-13', '2024-07-24', '2024-07-25'];
const [BILL, FEE] = [0.0525, 1 - 0.0089 / 365];

const BUSINESS_DAYS = Array.from({ length: 130 }, (_, day) => new Date(Date.UTC(2024, 4, 22 + day)))
  .filter((date) => date.getUTCDay() % 6 !== 0)
  .map((date) => date.toISOString().slice(0, 10))
  .filter((date) => !HOLIDAYS.includes(date));

export interface SummerDay {
  date: string;
  /** The quotes of 11:00, and the fair value and front weight that they give. */
  morning: Quote[];
  fairValue: number;
  frontWeight: number;
  /** The last quotes before the close, and the settlements, which are at the same prices. */
  lastQuotes: Quote[];
  settled: Quote[];
  close: number;
}

function pricesAt(date: string, dayFraction: number) {
  const step = BUSINESS_DAYS.indexOf(date) + dayFraction;
  const live = EXPIRIES.map(
    (expiry, month) => [expiry, 13 + month + Math.sin(2 * step + month)] as const,
  );
  return Object.fromEntries(live.filter(([expiry]) => expiry > date));
}

function contractsAtClose(date: string): [expiry: string, count: number][] {
  const front = EXPIRIES.findIndex((expiry) => expiry > date);
  const period = BUSINESS_DAYS.filter((day) => day >= EXPIRIES[front - 1] && day < EXPIRIES[front]);
  const left = period.filter((day) => day > date).length;
  const contracts: [string, number][] = [
    [EXPIRIES[front], left],
    [EXPIRIES[front + 1], period.length - left],
  ];
  return contracts.filter(([, count]) => count > 0);
}

export const opening = [
  rate(ANCHOR_DATE, BILL),
  ...settlements(ANCHOR_DATE, pricesAt(ANCHOR_DATE, 0)),
  nav('VXX', ANCHOR_DATE, 11),
];

export function summerDays(): SummerDay[] {
  let [previous, close] = [ANCHOR_DATE, 11];
  return BUSINESS_DAYS.filter((date) => date > ANCHOR_DATE && date <= LAST_DATE).map((date) => {
    const contracts = contractsAtClose(previous);
    const worth = (prices: Record<string, number>) =>
      contracts.reduce((sum, [expiry, count]) => sum + count * prices[expiry], 0);
    const days = (Date.parse(date) - Date.parse(previous)) / 86_400_000;
    const interest = (1 - (BILL * 91) / 360) ** (-days / 91) - 1;
    const [start, cost] = [date === SPLIT_DATE ? 4 * close : close, worth(pricesAt(previous, 0))];
    const [morning, closing] = [pricesAt(date, -0.4), pricesAt(date, 0)];
    const fairValue = start * (worth(morning) / cost + interest) * FEE ** (days - 1);
    [previous, close] = [date, start * (worth(closing) / cost + interest) * FEE ** days];
    return {
      date,
      morning: [
        ...futures(`${date} 11:00`, morning, 0.025),
        etp('VXX', `${date} 11:00`, fairValue),
      ],
      fairValue,
      frontWeight: contracts[0][1] / contracts.reduce((sum, [, count]) => sum + count, 0),
      lastQuotes: futures(`${date} ${date === '2024-07-03' ? '12:59' : '15:59'}`, closing, 0.025),
      settled: settlements(date, closing),
      close,
    };
  });
}
