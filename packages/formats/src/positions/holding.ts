// Which contract a row holds, from its names and its columns of terms.
import { findFutureSpec, VIX_OPTIONS, VX_FUTURE, type Calendar, type IsoDate } from '@vixd/market';
import { attemptRow, BadRow } from '../cells/bad-row.ts';
import { toCode } from '../cells/cell-text.ts';
import { INDEX_FUTURES } from '../index-futures.ts';
import { readMonth, readSpelledOption, type Month } from '../symbol-spellings.ts';
import { optionExpiry, optionSymbol, readTicker } from '../symbol.ts';
import { NAME_FIELDS } from './columns.ts';
import { contractOf, type HeldContract } from './contracts.ts';
import type { HoldingRow } from './row.ts';
import {
  FUTURE_TYPE,
  MONTH_CODE,
  OPTION_TERMS,
  OPTION_TYPE,
  rightIn,
  SHARE_TYPE,
} from '../contract-words.ts';

export interface Holding {
  symbol: string;
  /** Absent where vixd cannot read the symbol, or it is an unlisted product's. */
  contract?: HeldContract;
  /** An option's name gave only its month, so it was taken for the monthly. */
  isByMonth?: boolean;
  /** Its date stood in words or in a column, so may be the last trading day. */
  isWorded?: boolean;
}

const UNLISTED = /^[A-Z]+:[^:]*:/i;

export function writtenSymbol(row: HoldingRow): string {
  return NAME_FIELDS.map((field) => row.text(field)).find(Boolean) ?? '';
}

export function expiryOf(row: HoldingRow): IsoDate | Month | undefined {
  return readMonth(row.text('expiry') ?? '') ?? row.date('expiry');
}

/** Reads a name as of the row's own dates, which settle a year of one digit. */
export function readName(name: string, row: HoldingRow, calendar: Calendar): Holding {
  const dates = [attemptRow(() => expiryOf(row)), attemptRow(() => row.date('date'))];
  const near = dates.find((date) => typeof date === 'string');
  const contract = contractOf(name, calendar, near);
  const isExchangeSymbol = /[CP]\d{8}$/.test(name);
  if (contract?.kind !== 'option' || isExchangeSymbol) return { symbol: name, contract };
  const spelled = readSpelledOption(toCode(name).replace(/\s+/g, ' '));
  const isByMonth = spelled && typeof spelled.expiry !== 'string';
  return { symbol: name, contract, isByMonth, isWorded: spelled?.isWorded };
}

/** A ticker beside a contract's name or terms must not pass for its shares. Throws `BadRow`. */
export function readHolding(row: HoldingRow, calendar: Calendar): Holding {
  const written = writtenSymbol(row);
  if (written === '') throw new BadRow('bad-field', 'the symbol is missing');
  if (UNLISTED.test(written)) return { symbol: written };
  const read = (name: string): Holding => readName(name, row, calendar);
  const own = read(written);
  if (own.contract?.kind === 'option' && !own.isWorded) return own;

  const others = [row.text('contract'), row.text('description')].flatMap((name) => name ?? []);
  const root = rootOf(row.text('root')) ?? rootOf(written) ?? underlyingOf(row, own);
  // Some leave the ticker out of a contract's name.
  const completed = root ? [written, ...others].map((rest) => `${root} ${rest}`) : [];
  const names = [own, ...others.map(read)];
  const options = [...names, ...completed.map(read)].filter(
    ({ contract }) => contract?.kind === 'option',
  );
  const option =
    options.find(({ isWorded }) => !isWorded) ??
    options.find(({ isByMonth }) => !isByMonth) ??
    options.at(0);
  if (option) return withDay(option, row, calendar);

  const type = row.words('type');
  const strike = row.amount('strike');
  const right = [row.words('right'), type, row.words('side')].map(rightIn).find(Boolean);
  const isOption =
    !!strike ||
    !!right ||
    OPTION_TYPE.test(type) ||
    others.some((name) => OPTION_TERMS.test(toCode(name)));
  const future = names.find(({ contract }) => contract?.kind === 'future');
  if (future && !isOption) return future;
  if (root === undefined && !future) return own;
  if (!isOption && SHARE_TYPE.test(type)) return own;

  const hasFutures = root !== undefined && futureRootOf(root) !== undefined;
  const code = row.words('expiry');
  if (hasFutures && !isOption && MONTH_CODE.test(code)) return read(`${futureRootOf(root)}${code}`);
  const expiry = expiryOf(row);
  if (root && expiry && strike && right) {
    const terms = { strike, right, expiry: optionExpiry(root, expiry, calendar) };
    const isByMonth = typeof expiry !== 'string';
    return { ...read(optionSymbol(root, terms)), isByMonth, isWorded: true };
  }
  if (isOption) {
    const lacks = Object.entries({ 'an expiry': expiry, 'a strike': strike, 'a right': right })
      .flatMap(([name, given]) => (given ? [] : name))
      .join(' or ');
    const detail = lacks
      ? `an option on ${root ?? written} needs an expiry, a strike and a right, and no column gives ${lacks}`
      : `an option on the future ${written} is not modelled`;
    throw new BadRow('bad-field', detail);
  }
  if (hasFutures && expiry) return read(futureName(root, expiry, calendar));
  if (expiry ?? FUTURE_TYPE.test(type)) {
    const lacks = hasFutures ? 'an expiry' : 'a strike and a right, if it is an option';
    throw new BadRow('bad-field', `a contract on ${root} needs ${lacks}`);
  }
  // A code that vixd cannot read is still no share.
  const coded = row.text('contract');
  return coded && /^\W?[A-Z].*\d{6}/i.test(coded) ? { symbol: coded } : own;
}

function rootOf(text: string | undefined): string | undefined {
  const code = toCode(text ?? '').replace(/^[/@]/, '');
  if (findFutureSpec(code)) return code;
  return /^M?ES[A-Z]\d+$/.test(code) ? undefined : readTicker(code)?.symbol;
}

/** A broker's own number for a contract says nothing, but its underlying may. */
function underlyingOf(row: HoldingRow, { contract }: Holding): string | undefined {
  return contract ? undefined : rootOf(row.text('underlying'));
}

function futureRootOf(root: string): string | undefined {
  if (root === VIX_OPTIONS.symbol) return VX_FUTURE.symbol;
  return (findFutureSpec(root) ?? INDEX_FUTURES.find(({ symbol }) => symbol === root))?.symbol;
}

function futureName(root: string, expiry: IsoDate | Month, calendar: Calendar): string {
  const future = futureRootOf(root) ?? root;
  const isOnIndex = INDEX_FUTURES.some(({ symbol }) => symbol === future);
  if (typeof expiry !== 'string') {
    const { year, month } = expiry;
    return `${future} ${isOnIndex ? `${month}/${year}` : calendar.monthlyExpiry(year, month)}`;
  }
  // A spreadsheet turns a month into its first day.
  if (expiry.endsWith('-01') && (isOnIndex || calendar.expiries(expiry, expiry).length === 0))
    return `${future} ${expiry.slice(0, 7)}`;
  return `${future} ${isOnIndex ? expiry : optionExpiry(VIX_OPTIONS.symbol, expiry, calendar)}`;
}

/** A name with only a month may be a weekly's, which a column of expiries shows. */
function withDay(holding: Holding, row: HoldingRow, calendar: Calendar): Holding {
  const { contract, isByMonth } = holding;
  const day = isByMonth ? expiryOf(row) : undefined;
  if (contract?.kind !== 'option' || typeof day !== 'string') return holding;
  if (day.slice(0, 7) !== contract.expiry.slice(0, 7)) return holding;
  const root = contract.root ?? contract.symbol;
  const symbol = optionSymbol(root, { ...contract, expiry: optionExpiry(root, day, calendar) });
  return { symbol, contract: contractOf(symbol, calendar), isWorded: true };
}
