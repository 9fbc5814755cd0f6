// Telling a holding in another market from one of vixd's that is misspelt.
import { standardCalendar } from '@vixd/market';
import { toCode } from '../cells/cell-text.ts';
import { VOLATILITY_PRODUCTS } from '../markets.ts';
import type { ReadOptions } from '../read-options.ts';
import { contractOf, isHeld } from './contracts.ts';
import { OPTION_TERMS, OPTION_TYPE } from '../contract-words.ts';

const VOLATILITY =
  /VIX|VX[XYZ]|\b(?:VXM?|UX|VI)\d*\W?(?:[FGHJKMNQUVXZ]\d+|C\d)?\b|\b(?:[XZ]IV|VII[XZ]|TVIZ)\b|VOLATILITY IND|IPATH.*(?:SHORT|MID).TERM/;
const INDEX_OPTION = /\bSPXW?(?![A-Z])/;
const INDEX_FUTURE = /[/@]M?ES\b|\bM?ES ?[FGHJKMNQUVXZ]\d|^M?ES[ :].*\d|MINI S&P(?: 500)?(?! MID)/;
/** `BRK.B`, `AAPL US Equity`, `/CLZ6`: what a person would type for another market. */
const OTHER_SYMBOL = /^(?:[A-Z]{1,5}[-./ ][A-Z]{1,2}|\/?[A-Z\d]{2,3}[FGHJKMNQUVXZ]\d\d?)$/;

export interface Evidence {
  symbol: string;
  /** Whatever else names the holding: a description, an underlying. */
  names?: string[];
  type?: string;
  /** A program wrote the row, so its symbol is no slip of the hand. */
  isExport?: boolean;
}

/** Whether a holding is surely in none of vixd's markets. In doubt it is not, and so gets a reason. */
export function isOutside(evidence: Evidence, options: ReadOptions = {}): boolean {
  const { symbol, names = [], type = '', isExport } = evidence;
  const texts = [symbol, ...names].map(toCode);
  const mentions = (mark: RegExp): boolean => texts.some((text) => mark.test(text));
  if (mentions(VOLATILITY)) return false;
  if (texts.some((text) => options.products?.includes(text.split(/[^A-Z]+/).find(Boolean) ?? '')))
    return false;
  const isOption = OPTION_TYPE.test(type) || mentions(OPTION_TERMS);
  // Options on the index's futures are not modelled.
  if (mentions(INDEX_FUTURE)) return isOption;
  const contract = contractOf(symbol, options.calendar ?? standardCalendar);
  if (contract)
    return !isHeld(contract, options) && (!!isExport || !isNearProduct(contract.symbol));
  if (mentions(INDEX_OPTION) || (mentions(/\bSPY\b/) && !isOption)) return false;
  return !!isExport || OTHER_SYMBOL.test(texts[0]);
}

/** Whether one letter dropped, added, changed or moved would make a ticker a volatility product's. */
function isNearProduct(ticker: string): boolean {
  const shortened = (text: string): string[] => [
    text,
    ...Array.from(text, (_, at) => text.slice(0, at) + text.slice(at + 1)),
  ];
  if (/^VX.?$/.test(ticker)) return true;
  const own = shortened(ticker).filter((text) => text.length > 2);
  return VOLATILITY_PRODUCTS.some((product) => shortened(product).some((one) => own.includes(one)));
}
