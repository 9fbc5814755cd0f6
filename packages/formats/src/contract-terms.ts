import type { Calendar, IsoDate } from '@vixd/market';
import { readWrittenTime } from './cells/dates.ts';
import { FUTURE_TYPE, OPTION_TERMS, OPTION_TYPE } from './contract-words.ts';
import { readMonth } from './symbol-spellings.ts';
import { ANY_DATE, parseSymbol } from './symbol.ts';

/** Dates that are never an expiry. */
const OTHER_DATE =
  /acqui|open|purchas|bought|trade|entry|enter|creat|updat|modif|stamp|time|asof|report|settle|div|earn|pay|record|price|quote|val|start|incep|add|since|split|next|^exdate|^date$/;

/** Whether a cell beside a bare ticker could be one of a contract's terms. `word` is in capitals. */
export function couldBeTerm(
  name: string,
  word: string,
  calendar: Calendar,
  couldExpire: (date: IsoDate) => boolean,
): boolean {
  if (/^0*\.?0*$/.test(word)) return false;
  if (/strik|strk|exercis|expir|^exp(?:d|$)|matur|^dte$/.test(name)) return true;
  // A plain number could be a date only as YYYYMMDD.
  if (/^(?!20\d{6}$)[-+]?[\d,]*\.?\d*$/.test(word)) return false;
  if (word.length <= 20 && [OPTION_TYPE, FUTURE_TYPE].some((type) => type.test(word))) return true;
  if (OPTION_TERMS.test(word) && /\d/.test(word) && !/^[A-Z]\d{4,}$/.test(word)) return true;
  if ('expiry' in (parseSymbol(word, ANY_DATE, calendar).contract ?? {})) return true;
  if (OTHER_DATE.test(name)) return false;
  const { mdy, dmy } = readWrittenTime(word)?.date ?? {};
  return readMonth(word) !== undefined || [mdy, dmy].some((date) => date && couldExpire(date));
}
