import type { FuturesIndex } from '@vixd/records';
import type { Product } from './terms.ts';

const FUND = 'A fund holds real futures and has no formula, so its value is an estimate.';
const AVERAGED =
  'The index closes on a 15:45 to 16:00 average, which settlements only approximate.';
const FEE_UNCONFIRMED = 'Its fee is unconfirmed; set it in the configuration if it differs.';

/** Issuers value their notes by the formula, so only the bill rate's source and rounding differ. */
const BY_FORMULA = { noise: 0.0001, drift: 0.002 };

/** Each fund's `drift` is measured on its closes from 2022-03-30 to mid-2026. */
function fund(drift: number, noise = 0.0003): Partial<Product> {
  return { tracking: { noise, drift }, notes: [FUND] };
}

const PROSHARES_DELEVERAGED = '2018-02-28';

/** Unleveraged, free and never split. */
export function plainProduct(symbol: string, index: FuturesIndex): Product {
  const plain = { leverage: 1, leverageChanges: [], fee: 0, expenses: 0, interestShare: 1 };
  return { symbol, index, ...plain, splits: [], tracking: BY_FORMULA, notes: [] };
}

function shortTerm(symbol: string, terms: Partial<Product> = {}): Product {
  return { ...plainProduct(symbol, 'short-term'), ...terms };
}

function midTerm(symbol: string, terms: Partial<Product> = {}): Product {
  return { ...plainProduct(symbol, 'mid-term'), ...terms };
}

/** Of the notes that ended, only the year is recorded here, so each runs to the end of it. */
export const KNOWN_PRODUCTS: readonly Product[] = [
  shortTerm('VXX', {
    fee: 0.0089,
    splits: ['2021-04-23', '2023-03-07', '2024-07-24'].map((date) => ({ date, ratio: 4 })),
  }),
  midTerm('VXZ', { fee: 0.0089, splits: [{ date: '2024-07-24', ratio: 4 }] }),
  shortTerm('VIXY', { fee: 0.0085, ...fund(0.014) }),
  midTerm('VIXM', { fee: 0.0085, ...fund(0.011), notes: [FUND, FEE_UNCONFIRMED] }),
  shortTerm('UVXY', {
    leverage: 2,
    leverageChanges: [{ date: PROSHARES_DELEVERAGED, leverage: 1.5 }],
    fee: 0.0095,
    ...fund(0.019),
  }),
  shortTerm('SVXY', {
    leverage: -1,
    leverageChanges: [{ date: PROSHARES_DELEVERAGED, leverage: -0.5 }],
    fee: 0.0095,
    ...fund(0.015),
  }),
  // Expenses and interest are the means of VS Trust's financial highlights for 2023, 2024 and the
  // first quarter of 2025 (SEC filer 1793497).
  shortTerm('UVIX', {
    leverage: 2,
    fee: 0.0165,
    expenses: 0.0054,
    interestShare: 0.39,
    ...fund(0.072, 0.012),
    notes: [FUND, AVERAGED],
  }),
  shortTerm('SVIX', {
    leverage: -1,
    fee: 0.0135,
    expenses: 0.0042,
    interestShare: 0.35,
    ...fund(0.053, 0.009),
    notes: [FUND, AVERAGED],
  }),
  shortTerm('XIV', { leverage: -1, fee: 0.0135, accelerationLevel: 0.2, ended: '2018-12-31' }),
  midTerm('ZIV', { leverage: -1, fee: 0.0135, ended: '2020-12-31' }),
  shortTerm('TVIX', { leverage: 2, fee: 0.0165, ended: '2020-12-31' }),
  midTerm('TVIZ', { leverage: 2, fee: 0.0165, ended: '2018-12-31' }),
  shortTerm('VIIX', { fee: 0.0089, ended: '2020-12-31' }),
  midTerm('VIIZ', { fee: 0.0089, ended: '2018-12-31' }),
];

/** S&P's excess-return and total-return indices. */
export const KNOWN_INDICES: readonly Product[] = [
  shortTerm('SPVXSP', { interestShare: 0 }),
  midTerm('SPVXMP', { interestShare: 0 }),
  shortTerm('SPVXSTR'),
  midTerm('SPVXMTR'),
];
