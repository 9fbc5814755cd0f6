import type { Calendar, IsoDate, Nav } from '@vixd/market';
import { carry, type DatedValue } from '../carry.ts';
import { carryError } from '../drift.ts';
import { describeGap, type IndexHistory } from '../index-history.ts';
import { accelerates, leverageOn, splitFactor, type Product } from '../terms.ts';
import { lastCloseOf, type Session } from './session.ts';

/** Per unit of leverage. One closing value follows from the last to within a few basis points. */
const ANCHOR_GAP = 0.03;

/** A product's value at a close, from its newest published one. */
export interface AnchoredClose {
  anchor: DatedValue | null;
  /** In the shares of that close. Null if there is no anchor, or it cannot be carried that far. */
  value: number | null;
  sharesOutstanding: number | null;
  unsettled: IsoDate[];
  acceleratedOn?: IsoDate;
  /** Why the anchor may be wrong, if the closing values before it lead elsewhere. */
  doubt?: string;
  reasons: string[];
  notes: string[];
}

/** A product whose first anchor is today's own close need not wait for the settlements. */
export function closeToStandOn(history: IndexHistory, session: Session, navs: Nav[]): IsoDate {
  const isAnchoredAt = (date: IsoDate): boolean =>
    navsUpTo(history.calendar, navs, date).length > 0;
  const lastClose = lastCloseOf(history, session);
  const startsToday =
    session.phase === 'closed' && !isAnchoredAt(lastClose) && isAnchoredAt(session.tradeDate);
  return startsToday ? session.tradeDate : lastClose;
}

/** The values that can anchor the close of `date`. Later ones wait for market time to reach them. */
function navsUpTo(calendar: Calendar, navs: Nav[], date: IsoDate): Nav[] {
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
    const reason = `${product.symbol}'s closing value of ${date} is missing. Send the issuer's closing indicative value or NAV, from a feed or with vixd close ${product.symbol} ${date} CLOSING_VALUE.`;
    const nothing = { anchor: null, value: null, sharesOutstanding: null };
    return { ...nothing, unsettled: [], reasons: [reason], notes: [] };
  }
  const anchor = { date: nav.date, value: nav.last };
  const { days, gap, unsettled, acceleratedOn } = carry(product, history, {
    start: anchor,
    to: date,
  });
  const isCarried = !gap && days.length > 1;
  const remedy = 'send those settlements or a newer closing value';
  return {
    anchor,
    value: gap ? null : days[days.length - 1].value,
    sharesOutstanding: sharesAt(product, usable, date),
    unsettled,
    acceleratedOn: publishedAcceleration(product, history.calendar, usable) ?? acceleratedOn,
    doubt: doubtAbout(product, history, usable),
    reasons: gap
      ? [
          `${describeGap(gap)}, so the closing value of ${nav.date} cannot be carried forward: ${remedy}. By hand, vixd close sends either.`,
        ]
      : [],
    notes: isCarried
      ? [`The closing value of ${nav.date} is carried to ${date} by the formula.`]
      : [],
  };
}

/** Either of the two values before it can bear an anchor out, since one of them may be the slip. */
function doubtAbout(product: Product, history: IndexHistory, navs: Nav[]): string | undefined {
  const nav = navs[navs.length - 1];
  const to = closeOf(history.calendar, nav);
  const leverage = Math.max(1, Math.abs(leverageOn(product, to)));
  let expected: DatedValue | undefined;
  for (const { date, last } of navs.slice(-3, -1)) {
    const { days, gap } = carry(product, history, { start: { date, value: last }, to });
    if (gap) continue;
    const { value } = days[days.length - 1];
    const allowed = leverage * ANCHOR_GAP + carryError(product, date, to);
    if (Math.abs(Math.log(nav.last / value)) <= allowed) return undefined;
    expected = { date, value };
  }
  if (!expected) return undefined;
  const subject = `${product.symbol}'s closing value of ${nav.date} is doubtful at ${nav.last.toFixed(2)}`;
  return `${subject}: that of ${expected.date} and the settlements lead to ${expected.value.toFixed(2)}.`;
}

function closeOf(calendar: Calendar, { date }: Nav): IsoDate {
  return calendar.isTradingDay(date) ? date : calendar.previousTradingDay(date);
}

/** A note stays callable after a newer anchor has put the fall behind it. */
function publishedAcceleration(
  product: Product,
  calendar: Calendar,
  navs: Nav[],
): IsoDate | undefined {
  return navs.slice(1).find(({ date, last }, position) => {
    const previous = navs[position];
    const dayGrowth = last / (previous.last * splitFactor(product, previous.date, date));
    return accelerates(product, dayGrowth) && calendar.nextTradingDay(previous.date) === date;
  })?.date;
}

function sharesAt(product: Product, navs: Nav[], date: IsoDate): number | null {
  const nav = navs.findLast(({ sharesOutstanding }) => sharesOutstanding !== undefined);
  if (!nav?.sharesOutstanding) return null;
  return nav.sharesOutstanding / splitFactor(product, nav.date, date);
}
