import { findOptionSpec, type Calendar, type IsoDate } from '@vixd/market';
import { membersOf, type RecordSet, type UnmatchedLimit } from '@vixd/records';
import { isSmileFigure, limitName, type Limit } from './config.ts';
import { instrumentsOf } from './positions/contracts.ts';
import { isSameName, TOTAL_BOOK, type PositionBook } from './positions/position.ts';

export interface LimitSubjects {
  /** All of the desk's books, whichever of them this process answers for. */
  books: readonly PositionBook[];
  records: RecordSet;
  calendar: Calendar;
  tradeDate: IsoDate;
}

/** The limits that name a book, a product or an expiry that is not there, and so guard nothing. */
export function unmatchedLimits(
  limits: readonly Limit[],
  subjects: LimitSubjects,
): UnmatchedLimit[] {
  return limits.flatMap((limit) => {
    const reason = faultOf(limit, subjects);
    return reason === undefined ? [] : { limit: limitName(limit), figure: limit.figure, reason };
  });
}

export function describeUnmatched({ limit, reason }: UnmatchedLimit): string {
  return `The limit "${limit}" matches nothing: ${reason}.`;
}

function faultOf(limit: Limit, subjects: LimitSubjects): string | undefined {
  const { book, symbol } = limit;
  const names = subjects.books.map(({ name }) => name);
  const known = names.length > 0 ? [...names, TOTAL_BOOK] : [];
  if (book !== undefined && !known.some((name) => isSameName(name, book))) {
    return `there is no book "${book}" (books: ${names.join(', ') || 'none'})`;
  }
  if (symbol !== undefined && isSmileFigure(limit.figure)) {
    if (!findOptionSpec(symbol)) return `vixd knows no options on "${symbol}"`;
  } else if (symbol !== undefined && !subjects.records[`etp:${symbol}`]) {
    return `no product "${symbol}" has a quote or a closing value`;
  }
  return expiryFault(limit, subjects);
}

/** Why the expiry that a limit names can have no figure. */
export function expiryFault(
  { figure, expiry }: Limit,
  { books, records, calendar, tradeDate }: LimitSubjects,
): string | undefined {
  if (expiry === undefined) return undefined;
  if (expiry < tradeDate) return `${expiry} has passed`;
  const isOn = (one: object): boolean => 'expiry' in one && one.expiry === expiry;
  if (records.curve?.points.some(isOn) || calendar.expiries(expiry, expiry).length > 0) {
    return undefined;
  }
  if (figure === 'expiryDelta' || figure === 'future') return `no VX future expires on ${expiry}`;
  const isListed = membersOf(records, 'smiles').some(([, { slices }]) => slices.some(isOn));
  return isListed || instrumentsOf(books).some(isOn) ? undefined : `no option expires on ${expiry}`;
}
