import { addDays, weekday, type Calendar, type IsoDate } from '@vixd/market';
import { isBlank, toCode } from '../cells/cell-text.ts';
import { numberReadings } from '../cells/numbers.ts';
import { SHORT } from '../contract-words.ts';
import { couldBeTerm } from '../contract-terms.ts';
import { NO_SIDE, SIDE_NAME } from './columns.ts';

const FRIDAY = 5;
const LATER_QUANTITY =
  /^(?:closing|end|ending|eod|current|live|net|new)(?:qty|quantity|pos|position)$/;

export interface Reckoning {
  quantity: number;
  /** It is taken for shares, and nothing that was read bears that out. */
  isBareTicker: boolean;
  calendar: Calendar;
}

/** Whether a cell that is not read could make a holding a short, another contract or no holding. */
export function couldMatter(name: string, cell: string, held: Reckoning): boolean {
  if (isBlank(cell)) return false;
  const word = toCode(cell).replaceAll('_', ' ');
  if (held.quantity > 0 && !NO_SIDE.test(name) && couldBeShort(name, word, held)) return true;
  if (/^(?:(?:TAX )?LOT|CLOSED|CANCELL?ED|DELETED|PENDING|EXPIRED|EXERCISED|ASSIGNED)$/.test(word))
    return true;
  if (/^(?:closed?|exit)(?:date|on)$|^dateclosed$/.test(name)) return true;
  if (
    LATER_QUANTITY.test(name) &&
    Math.abs(numberReadings(word).point ?? 0) !== Math.abs(held.quantity)
  )
    return true;
  const { isBareTicker, calendar } = held;
  return isBareTicker && couldBeTerm(name, word, calendar, (date) => endsWeek(date, calendar));
}

function couldBeShort(name: string, word: string, { quantity }: Reckoning): boolean {
  if (/^(?:is)?short(?:flag|ind|indicator|sale)?$/.test(name))
    return !/^(?:N|NO|FALSE|0)$/.test(word);
  if (/^(?:is)?long(?:flag|ind|indicator)?$/.test(name)) return /^(?:N|NO|FALSE|0)$/.test(word);
  if (/drcr|crdr|debitcredit/.test(name)) return word.startsWith('C');
  const number = numberReadings(word).point;
  if (number === undefined) return word === '+' || (SHORT.test(word) && !/name|desc/.test(name));
  if (/qty|quantity|pos|net|contracts|shares|units/.test(name) && number === -quantity)
    return !/ch(?:an)?g|day|trade|prior|prev|delta/.test(name);
  return number === -1 && SIDE_NAME.test(name) && !/delta/.test(name);
}

/** Options on shares expire as the week ends. */
function endsWeek(date: IsoDate, calendar: Calendar): boolean {
  const friday = addDays(date, FRIDAY - weekday(date));
  return date >= friday || (!calendar.isTradingDay(friday) && addDays(date, 1) === friday);
}
