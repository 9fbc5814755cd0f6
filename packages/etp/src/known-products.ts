import type { FuturesIndex } from '@vixd/records';
import type { Product } from './terms.ts';

const FUND = 'A fund holds real futures and has no formula, so its value is an estimate.';
const AVERAGED =
  'The index closes on a 15:45 to 16:00 average, which settlements only approximate.';
const FEE_UNCONFIRMED = 'Its fee is unconfirmed; set it in the configuration if it differs.';

const PROSHARES_DELEVERAGED = '2018-02-28';

/** Unleveraged, free and never split. */
export function plainProduct(symbol: string, index: FuturesIndex): Product {
  const plain = { leverage: 1, leverageChanges: [], fee: 0, earnsInterest: true };
  return { symbol, index, ...plain, splits: [], notes: [] };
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
  shortTerm('VIXY', { fee: 0.0085, notes: [FUND] }),
  midTerm('VIXM', { fee: 0.0085, notes: [FUND, FEE_UNCONFIRMED] }),
  shortTerm('UVXY', {
    leverage: 2,
    leverageChanges: [{ date: PROSHARES_DELEVERAGED, leverage: 1.5 }],
    fee: 0.0095,
    notes: [FUND],
  }),
  shortTerm('SVXY', {
    leverage: -1,
    leverageChanges: [{ date: PROSHARES_DELEVERAGED, leverage: -0.5 }],
    fee: 0.0095,
    notes: [FUND],
  }),
  shortTerm('UVIX', { leverage: 2, fee: 0.0165, notes: [FUND, AVERAGED, FEE_UNCONFIRMED] }),
  shortTerm('SVIX', { leverage: -1, fee: 0.0135, notes: [FUND, AVERAGED] }),
  shortTerm('XIV', { leverage: -1, fee: 0.0135, accelerationLevel: 0.2, ended: '2018-12-31' }),
  midTerm('ZIV', { leverage: -1, fee: 0.0135, ended: '2020-12-31' }),
  shortTerm('TVIX', { leverage: 2, fee: 0.0165, ended: '2020-12-31' }),
  midTerm('TVIZ', { leverage: 2, fee: 0.0165, ended: '2018-12-31' }),
  shortTerm('VIIX', { fee: 0.0089, ended: '2020-12-31' }),
  midTerm('VIIZ', { fee: 0.0089, ended: '2018-12-31' }),
];

/** S&P's excess-return and total-return indices. */
export const KNOWN_INDICES: readonly Product[] = [
  shortTerm('SPVXSP', { earnsInterest: false }),
  midTerm('SPVXMP', { earnsInterest: false }),
  shortTerm('SPVXSTR'),
  midTerm('SPVXMTR'),
];
