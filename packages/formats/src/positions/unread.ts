import { addDays, weekday, type Calendar } from '@vixd/market';
import { isBlank, toCode } from '../cells/cell-text.ts';
import { readWrittenTime } from '../cells/dates.ts';
import { numberReadings } from '../cells/numbers.ts';
import { readMonth } from '../symbol-spellings.ts';
import { NO_SIDE, OTHER_DATE, SIDE_NAME } from './columns.ts';
import { contractOf } from './contracts.ts';
import { FUTURE_TYPE, OPTION_TERMS, OPTION_TYPE, SHORT } from './words.ts';

const FRIDAY = 5;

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
  if (/^(?:(?:TAX )?LOT|CLOSED|CANCELL?ED|DELETED|PENDING)$/.test(word)) return true;
  return held.isBareTicker && !/^0*\.?0*$/.test(word) && couldBeTerm(name, word, held);
}

function couldBeShort(name: string, word: string, { quantity }: Reckoning): boolean {
  if (/^(?:is)?short(?:flag|ind|indicator|sale)?$/.test(name))
    return !/^(?:N|NO|FALSE|0)$/.test(word);
  if (/^(?:is)?long(?:flag|ind|indicator)?$/.test(name)) return /^(?:N|NO|FALSE|0)$/.test(word);
  const number = numberReadings(word).point;
  if (number === undefined) return word === '+' || (SHORT.test(word) && !/name|desc/.test(name));
  if (/qty|quantity|pos|net|contracts|shares|units/.test(name) && number === -quantity)
    return !/ch(?:an)?g|day|trade|prior|prev|delta/.test(name);
  return number === -1 && SIDE_NAME.test(name) && !/delta/.test(name);
}

function couldBeTerm(name: string, word: string, { calendar }: Reckoning): boolean {
  if (/strik|strk|exercis|expir|^exp(?:d|$)|matur|^dte$/.test(name)) return true;
  if (word.length <= 30 && [OPTION_TYPE, FUTURE_TYPE].some((type) => type.test(word))) return true;
  if (OPTION_TERMS.test(word) && /\d/.test(word) && !/^[A-Z]\d{4,}$/.test(word)) return true;
  if ('expiry' in (contractOf(word, calendar) ?? {})) return true;
  if (OTHER_DATE.test(name)) return false;
  if (/[A-Z]/.test(word) && readMonth(word)) return true;
  // A plain number could be a date only as YYYYMMDD. Options on shares expire as the week ends.
  const dates = /^(?!20\d{6}$)[\d.,]+$/.test(word.replace(/^(\d+)\.(\d+)\./, '$1/$2/'))
    ? {}
    : (readWrittenTime(word)?.date ?? {});
  return Object.values(dates).some((date) => {
    if (date === undefined) return false;
    const friday = addDays(date, FRIDAY - weekday(date));
    return date >= friday || (!calendar.isTradingDay(friday) && addDays(date, 1) === friday);
  });
}
