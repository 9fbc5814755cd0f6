import { leverageOn, type Product, type ProductTable } from '@vixd/etp';
import type { Calendar, IsoDate } from '@vixd/market';

/** The desk's calendar and products. Without them, the exchange's and the known ones serve. */
export interface DeskTerms {
  calendar?: Calendar;
  products?: ProductTable;
}

/** The mid-term index's daily deviation over the short-term one's, from 2014 to March 2023. */
const MID_TERM_BETA = 0.44;

/** How far a product moves for each unit of the short-term index's move. */
export function productBeta(product: Product | undefined, date: IsoDate): number {
  if (!product) return 1;
  return leverageOn(product, date) * (product.index === 'mid-term' ? MID_TERM_BETA : 1);
}
