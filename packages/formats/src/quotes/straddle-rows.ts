import type { Right } from '@vixd/market';
import { BadRow } from '../cells/bad-row.ts';
import { quoted } from '../cells/cell-text.ts';
import { isNumber } from '../cells/numbers.ts';
import { readOption } from '../symbol.ts';
import type { Field } from '../table/columns.ts';
import type { Row } from '../table/row.ts';
import type { Supplied } from './hints.ts';
import {
  checkAgainstSymbol,
  readUnderlying,
  listedOption,
  optionEvent,
  type OptionTerms,
} from './option-terms.ts';
import type { QuoteLayout } from './quote-layout.ts';
import { spotEvent, spotReader } from './spot-rows.ts';
import { readTitles } from './title-rows.ts';

const SIDES = [
  { right: 'C', name: 'call', bid: 'callBid', ask: 'callAsk' },
  { right: 'P', name: 'put', bid: 'putBid', ask: 'putAsk' },
] as const;

const PRICES: Field[] = ['callBid', 'callAsk', 'putBid', 'putAsk'];
const NAMES: Field[] = ['call', 'put', 'underlying', 'symbol', 'root'];

/** A call and a put on each row: Cboe's quote table, and the bare tables of its VIX white paper. */
export const STRADDLE_TABLE: QuoteLayout = {
  name: 'calls and puts table',
  fields: [...PRICES, ...NAMES, 'time', 'date', 'expiry', 'strike', 'spot'],
  matches: (has) => PRICES.every((field) => has(field)) && has('strike', 'call'),
  startsAnotherTable: ([first]) => /^\s*Date ?:/i.test(first),
  bare: {
    fields: ['strike', ...PRICES],
    fits: (cells) => cells.filter(isNumber).length >= PRICES.length,
  },
  prepare(table, reading) {
    const has = (...anyOf: Field[]): boolean => anyOf.some((field) => field in table.columns);
    const title = has('time', 'date') ? {} : readTitles(table, reading);
    const supplied = reading.hints.supply(reading, {
      time: !has('time', 'date') && !title.time,
      spot: table.header && !has('spot') && !title.spot,
      underlying: !has(...NAMES),
      expiry: !has('expiry', 'call'),
    });
    if (!table.header) {
      reading.note('With no header, the columns are strike, call bid and ask, put bid and ask.');
    }
    const readSpot = spotReader();
    let titleSpot = title.spot;
    return (row) => {
      const ts = title.time ?? supplied.time ?? row.time();
      const options = SIDES.map(({ right, name, bid, ask }) => {
        const terms = readTerms(row, name, right, supplied);
        return optionEvent(
          ts,
          terms,
          { bid: row.number(bid), ask: row.number(ask) },
          reading.calendar,
        );
      });
      const { symbol } = options[0];
      const unfollowed = reading.hints.unfollowed(symbol);
      if (unfollowed) return unfollowed;
      const spot = titleSpot ? [spotEvent(symbol, ts, titleSpot)] : readSpot(row, symbol, ts);
      titleSpot = undefined;
      return [...spot, ...options];
    };
  },
};

function readTerms(row: Row, field: Field, right: Right, supplied: Supplied): OptionTerms {
  const terms = {
    expiry: row.date('expiry'),
    strike: row.number('strike'),
    right,
  };
  const name = row.code(field);
  if (name === undefined) {
    const ticker = row.code('underlying') ?? row.code('symbol') ?? supplied.underlying;
    return listedOption(readUnderlying(ticker, row.code('root')), terms, supplied.expiry);
  }
  const contract = readOption(name);
  if (!contract) throw new BadRow('bad-field', `${quoted(name)} is not an option's symbol`);
  checkAgainstSymbol(terms, contract);
  return contract;
}
