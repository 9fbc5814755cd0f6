// How brokers and vendors spell contracts, apart from the exchanges' own symbols.
import { isIsoDate, MINI_FUTURE, VX_FUTURE, type IsoDate } from '@vixd/market';
import { readWrittenTime } from './cells/dates.ts';
import { monthNumber } from './cells/month-names.ts';

export interface Month {
  year: number;
  month: number;
}

export interface SpelledOption {
  root: string;
  expiry: IsoDate | Month;
  strike: number;
  right: 'C' | 'P';
  /** A date in words may be the last trading day. One inside a code is the expiry. */
  isWorded: boolean;
}

const PARTS: Record<string, string> = {
  ROOT: String.raw`(?:O:|[-.$^_])?(?<root>[A-Z][A-Z\d]{0,5}?)(?:\.X)?`,
  DATE: String.raw`(?<date>[A-Z\d][A-Z\d ,/'-]{3,17}?)`,
  STRIKE: String.raw`\$?(?<strike>(?:[1-9]\d{0,6}|0(?=\.))(?:\.\d{1,4})?)`,
  RIGHT: '(?<right>CALL|PUT|C|P)S?',
};

const spelling = (form: string): RegExp =>
  new RegExp(`^${form.replace(/ROOT|DATE|STRIKE|RIGHT/g, (part) => PARTS[part])}$`);

/** `.VIX261021C20`, `-VIX261021C22.5`, and in thousandths `VIX 261021C20000`. */
const CODED = spelling(String.raw`ROOT(?<gap> ?)(?<date>\d{6})RIGHTSTRIKE`);
/** `VIX_102126C20` */
const MONTH_FIRST = spelling(String.raw`ROOT_(?<monthDay>\d{4})(?<year>\d\d)RIGHTSTRIKE`);
const WORDED = [
  'ROOT DATE STRIKE ?RIGHT', // VIX 21OCT26 20 C; VIX Oct 21 '26 $20 Call
  'ROOT DATE RIGHT ?STRIKE', // VIX US 10/21/26 C20 Index
  'ROOT STRIKE ?RIGHT (?:EXP )?DATE', // VIX $20 Call 10/21/2026
  'RIGHT ROOT DATE STRIKE', // CALL VIX 10/21/26 20
].map(spelling);

/** Words that name a market or a series, and leave the contract as it is. */
const DECORATION =
  / (?:US|INDEX|EQUITY|COMDTY|@[A-Z]+|\((?:WEEKLYS?|QUARTERLYS?|EOM|VIXW?|SPXW?|[AP]M)\)|\[AM\])(?= |$)|[.:](?:XCBF|CBF|CFE|X?CME)$/g;

export function undecorated(name: string): string {
  return name.replace(DECORATION, '');
}

/** `name` is in capitals, with single spaces. */
export function readSpelledOption(name: string): SpelledOption | undefined {
  if (!/\d/.test(name) || name.endsWith(' 100]')) return undefined;
  const text = undecorated(name);
  const coded = (CODED.exec(text) ?? MONTH_FIRST.exec(text))?.groups;
  if (coded) {
    const { root, date = coded.year + coded.monthDay, gap, strike, right } = coded as Parts;
    const expiry = readExpiry(date);
    const isThousandths = (gap ? /^\d{4,}$/ : /^\d{5,}$/).test(strike);
    const terms = { root, strike: Number(strike) / (isThousandths ? 1000 : 1), isWorded: false };
    return isIsoDate(expiry) ? { ...terms, expiry, right: rightOf(right) } : undefined;
  }
  for (const form of WORDED) {
    const { root, date, strike, right } = (form.exec(text)?.groups ?? {}) as Parts;
    // Without its year, `OCT 21` is as likely a day as a month.
    const expiry = date && !/^[A-Z]+ \d\d$/.test(date) ? readExpiry(date) : undefined;
    if (!expiry) continue;
    return { root, expiry, strike: Number(strike), right: rightOf(right), isWorded: true };
  }
  return undefined;
}

type Parts = Record<'root' | 'strike' | 'right', string> & { date?: string; gap?: string };

const rightOf = (word: string): 'C' | 'P' => (word.startsWith('C') ? 'C' : 'P');

const WORDED_FUTURE =
  /^(?:CBOE )?[/@]?(?<mini>MINI[ -])?(?<root>VXM|VX|VIX|VOLATILITY INDEX)(?: FUT(?:URES?)?)?(?:, ?|[ :/])(?<date>.+?)(?: FUT(?:URES?)?)?$/;

/** `VX Oct26`, `VIX Oct21'26 @CFE`, `VX 2026-10-21 future`. */
export function readSpelledFuture(
  name: string,
): { root: string; expiry: IsoDate | Month } | undefined {
  const parts = WORDED_FUTURE.exec(name)?.groups;
  if (!parts) return undefined;
  const date = undecorated(` ${parts.date}`).trim();
  const expiry = readMonth(date) ?? readExpiry(date);
  return expiry
    ? {
        root:
          parts.mini || parts.root === MINI_FUTURE.symbol ? MINI_FUTURE.symbol : VX_FUTURE.symbol,
        expiry,
      }
    : undefined;
}

/** These are American contracts, so inside a symbol the month comes before the day. */
export function readExpiry(text: string): IsoDate | Month | undefined {
  if (/^\d{6}$/.test(text)) return readWrittenTime(`20${text}`)?.date.mdy;
  if (/^(?:\d{1,5}|\d{9,})$/.test(text)) return undefined;
  return readMonth(text) ?? readWrittenTime(text)?.date.mdy;
}

/** `OCT26`, `Oct-26`, `October 2026`, `202610`, `2026-10` or `10/2026`. */
export function readMonth(text: string): Month | undefined {
  const { name, year } =
    (
      /^(?<name>[A-Z]{3,9})[ -]?'?(?<year>(?:20)?\d\d)$/i.exec(text) ??
      /^(?<year>20\d\d)[-/]?(?<name>\d\d)$/.exec(text) ??
      /^(?<name>\d\d?)[-/](?<year>20\d\d)$/.exec(text)
    )?.groups ?? {};
  if (!name) return undefined;
  const month = monthNumber(name) ?? Number(name);
  return month >= 1 && month <= 12 ? { year: 2000 + (Number(year) % 100), month } : undefined;
}
