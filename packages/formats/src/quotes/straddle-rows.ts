import { InputError, type Right } from '@vixd/market';
import { attemptRow, BadRow } from '../cells/bad-row.ts';
import { quoted } from '../cells/cell-text.ts';
import { isNumber } from '../cells/numbers.ts';
import { readOption } from '../symbol.ts';
import type { Field } from '../table/columns.ts';
import type { Row } from '../table/row.ts';
import type { Supplied } from './hints.ts';
import { checkCurrency, checkMultiplier, checkStrike, expiryReader } from './listed-terms.ts';
import {
  checkAgainstSymbol,
  readPrice,
  readStrike,
  readUnderlying,
  listedOption,
  optionEvent,
  type OptionTerms,
} from './option-terms.ts';
import type { QuoteLayout } from './quote-layout.ts';
import { withIndexRoot } from './index-roots.ts';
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
  fields: [
    ...PRICES,
    ...NAMES,
    ...(['time', 'date', 'expiry', 'strike', 'strikeThousandths'] as const),
    ...(['spot', 'shareSpot', 'multiplier', 'currency'] as const),
    ...(['zone', 'amSettled', 'adjusted'] as const),
  ],
  matches: (has) =>
    PRICES.every((field) => has(field)) && has('strike', 'strikeThousandths', 'call'),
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
      spot: table.header && !has('spot', 'shareSpot') && !title.spot,
      underlying: !has(...NAMES),
      expiry: !has('expiry', 'call'),
    });
    if (!table.header) {
      reading.note('With no header, the columns are strike, call bid and ask, put bid and ask.');
    }
    if (!has('call')) refuseSwappedSides(table.firstRows, reading.file);
    const readExpiry = expiryReader(reading);
    const readSpot = spotReader();
    let titleSpot = title.spot;
    return (row) => {
      const ts = title.time ?? supplied.time ?? row.time();
      const options = SIDES.map(({ right, name, bid, ask }) => {
        const terms = readTerms(row, name, right, supplied);
        return optionEvent(
          ts,
          terms,
          { bid: readPrice(row, bid), ask: readPrice(row, ask) },
          readExpiry,
        );
      });
      const { symbol } = options[0];
      const unfollowed = reading.hints.unfollowed(symbol);
      if (unfollowed) return unfollowed;
      checkStrike(options[0].strike as number | undefined, symbol);
      checkMultiplier(row, options[0]);
      checkCurrency(row);
      const spot = titleSpot ? [spotEvent(symbol, ts, titleSpot)] : readSpot(row, symbol, ts);
      titleSpot = undefined;
      return [...spot, ...options];
    };
  },
};

/** A call less its put is worth less at each higher strike. */
function refuseSwappedSides(rows: Row[], file: string): void {
  const points = rows.flatMap((row) => {
    const read = attemptRow(() => [readStrike(row), row.number('callAsk'), row.number('putAsk')]);
    const [strike, call, put] = Array.isArray(read) ? read : [];
    return strike && call && put ? { strike, spread: call - put } : [];
  });
  const slopes = points
    .slice(1)
    .map(({ strike, spread }, at) => (strike - points[at].strike) * (spread - points[at].spread));
  if (slopes.length < 2 || slopes.filter((slope) => slope > 0).length < 0.9 * slopes.length) return;
  throw new InputError(
    `${file}: the columns taken for calls grow dearer with the strike, as puts do. ` +
      'Name them Call Bid, Call Ask, Put Bid and Put Ask.',
  );
}

function readTerms(row: Row, field: Field, right: Right, supplied: Supplied): OptionTerms {
  const terms = {
    expiry: row.date('expiry'),
    strike: readStrike(row),
    right,
  };
  const name = row.code(field);
  if (name === undefined) {
    const ticker = row.code('underlying') ?? row.code('symbol') ?? supplied.underlying;
    const listed = listedOption(readUnderlying(ticker, row.code('root')), terms, supplied.expiry);
    return terms.expiry ? withIndexRoot(listed, row) : listed;
  }
  const contract = readOption(name);
  if (!contract) throw new BadRow('bad-field', `${quoted(name)} is not an option's symbol`);
  checkAgainstSymbol(terms, contract);
  return contract;
}
