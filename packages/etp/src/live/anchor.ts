import type { Calendar, IsoDate, Nav } from '@vixd/market';
import { carry, type DatedValue } from '../carry.ts';
import { describeGap, type IndexHistory } from '../index-history.ts';
import { splitFactor, type Product } from '../terms.ts';

/** A product's value at a close, from its newest published one. */
export interface AnchoredClose {
  anchor: DatedValue | null;
  /** In the shares of that close. Null if there is no anchor, or it cannot be carried that far. */
  value: number | null;
  sharesOutstanding: number | null;
  unsettled: IsoDate[];
  acceleratedOn?: IsoDate;
  reasons: string[];
  notes: string[];
}

/** The values that can anchor the close of `date`. Later ones wait for market time to reach them. */
export function navsUpTo(calendar: Calendar, navs: Nav[], date: IsoDate): Nav[] {
  // Notes accrue on every calendar day, so a value dated on a weekend stands for the close before.
  return navs.filter((nav) => closeOf(calendar, nav) <= date);
}

export function anchorClose(
  product: Product,
  history: IndexHistory,
  { navs, date }: { navs: Nav[]; date: IsoDate },
): AnchoredClose {
  const usable = navsUpTo(history.calendar, navs, date);
  const nav = usable.at(-1);
  if (!nav) {
    const reason = `There is no anchor: send a nav event with ${product.symbol}'s closing value of ${date}.`;
    const nothing = { anchor: null, value: null, sharesOutstanding: null };
    return { ...nothing, unsettled: [], reasons: [reason], notes: [] };
  }
  const anchor = { date: nav.date, value: nav.last };
  const { days, gap, unsettled, acceleratedOn } = carry(product, history, {
    start: anchor,
    to: date,
  });
  const isCarried = !gap && days.length > 1;
  const remedy = 'send those settlements or a newer nav event';
  return {
    anchor,
    value: gap ? null : days[days.length - 1].value,
    sharesOutstanding: sharesAt(product, usable, date),
    unsettled,
    acceleratedOn,
    reasons: gap
      ? [`${describeGap(gap)}, so the anchor of ${nav.date} cannot be carried: ${remedy}.`]
      : [],
    notes: isCarried ? [`The anchor of ${nav.date} is carried to ${date} by the formula.`] : [],
  };
}

function closeOf(calendar: Calendar, { date }: Nav): IsoDate {
  return calendar.isTradingDay(date) ? date : calendar.previousTradingDay(date);
}

function sharesAt(product: Product, navs: Nav[], date: IsoDate): number | null {
  const nav = navs.findLast(({ sharesOutstanding }) => sharesOutstanding !== undefined);
  if (!nav?.sharesOutstanding) return null;
  return nav.sharesOutstanding / splitFactor(product, nav.date, date);
}
