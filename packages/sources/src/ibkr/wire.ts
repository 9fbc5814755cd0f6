// The messages of the TWS API that vixd uses. A frame is a big-endian length, then fields that each
// end in NUL. vixd has its own client because this list is then all that it can say: none is an order.
import { isIsoDate, type IsoDate } from '@vixd/market';

/** These messages are laid out alike in each. A newer gateway falls back to the last. */
export const [FIRST_VERSION, LAST_VERSION] = [176, 178];

/** The largest real frame, an index's list of strikes, is some tens of kilobytes. */
export const MAX_FRAME_BYTES = 2 ** 20;

/** Enough to find contracts by, or `conId` and `exchange` to name one. */
export interface ContractQuery {
  conId?: number;
  symbol?: string;
  secType?: string;
  lastTradeDate?: string;
  exchange: string;
  tradingClass?: string;
}

export type Request =
  | { type: 'start'; clientId: number }
  | { type: 'time' | 'positions' }
  | { type: 'dataType'; dataType: number }
  | { type: 'contracts' | 'subscribe' | 'dailyBars'; id: number; contract: ContractQuery }
  | { type: 'expiries'; id: number; symbol: string; secType: string; conId: number }
  | { type: 'cancel'; id: number };

export interface IbContract {
  conId: number;
  symbol: string;
  secType: string;
  /** For a VIX option, this is the day before its expiry. */
  lastTradeDate: IsoDate | undefined;
  strike: number;
  right: string;
  multiplier: number;
  exchange: string;
  localSymbol: string;
  tradingClass: string;
}

export type Message =
  | { type: 'price'; id: number; tick: number; price: number; size: number }
  | { type: 'size'; id: number; tick: number; size: number }
  | { type: 'dataType'; id: number; dataType: number }
  | { type: 'error'; id: number; code: number; text: string }
  | { type: 'contract'; id: number; contract: IbContract; expiry: IsoDate | undefined }
  | { type: 'expiries'; id: number; tradingClass: string; lastTradeDates: string[] }
  | { type: 'bars'; id: number; bars: { date: IsoDate | undefined; close: number }[] }
  | { type: 'end'; id: number }
  | { type: 'position'; account: string; contract: IbContract; quantity: number }
  | { type: 'accounts'; accounts: string[] }
  | { type: 'ready' | 'positionsEnd' | 'other' };

export class BadFrame extends Error {}

export function greeting(): Buffer {
  return Buffer.concat([Buffer.from('API\0'), framed(`v${FIRST_VERSION}..${LAST_VERSION}`)]);
}

export function encodeRequest(request: Request): Buffer {
  const fields = fieldsOf(request).map((field) => `${String(field).replaceAll('\0', '')}\0`);
  return framed(fields.join(''));
}

function fieldsOf(request: Request): (string | number)[] {
  switch (request.type) {
    case 'start':
      return [71, 2, request.clientId, ''];
    case 'time':
      return [49, 1];
    case 'positions':
      return [61, 1];
    case 'dataType':
      return [59, 1, request.dataType];
    case 'contracts':
      return [9, 8, request.id, ...queryFields(request.contract), 0, '', '', ''];
    case 'expiries':
      return [78, request.id, request.symbol, '', request.secType, request.conId];
    case 'subscribe':
      // Neither kind of snapshot: one takes up to 11 seconds, and the other is charged for.
      return [1, 11, request.id, ...queryFields(request.contract), 0, '', 0, 0, ''];
    case 'cancel':
      return [2, 2, request.id];
    case 'dailyBars':
      return [
        20,
        request.id,
        ...queryFields(request.contract),
        0,
        '',
        '1 day',
        '5 D',
        1,
        'TRADES',
        1,
        0,
        '',
      ];
  }
}

function queryFields(query: ContractQuery): (string | number)[] {
  const { conId = 0, symbol = '', secType = '', lastTradeDate = '', tradingClass = '' } = query;
  return [
    conId,
    symbol,
    secType,
    lastTradeDate,
    '0.0',
    '',
    '',
    query.exchange,
    '',
    'USD',
    '',
    tradingClass,
  ];
}

function framed(text: string): Buffer {
  const frame = Buffer.from(`\0\0\0\0${text}`);
  frame.writeUInt32BE(frame.length - 4);
  return frame;
}

/** Cuts a stream, given in pieces of any size, into each frame's fields. */
export class FrameReader {
  #held: Buffer = Buffer.alloc(0);

  /** Throws `BadFrame` for one that is too long, before holding it. */
  *push(piece: Buffer): Generator<string[]> {
    this.#held = Buffer.concat([this.#held, piece]);
    while (this.#held.length >= 4) {
      const end = 4 + this.#held.readUInt32BE();
      if (end > MAX_FRAME_BYTES)
        throw new BadFrame(`a frame is longer than ${MAX_FRAME_BYTES} bytes`);
      if (end > this.#held.length) return;
      const fields = this.#held.toString('utf8', 4, end).split('\0').slice(0, -1);
      this.#held = this.#held.subarray(end);
      yield fields;
    }
  }
}

/** Throws `BadFrame` if a field that is needed is missing, or is not the number that it should be. */
export function decodeMessage(fields: string[]): Message {
  const text = (at: number): string => {
    if (at >= fields.length) throw new BadFrame(`message ${fields[0]} is cut short`);
    return fields[at];
  };
  const number = (at: number): number => {
    const value = Number(text(at));
    if (Number.isNaN(value)) throw new BadFrame(`message ${fields[0]} has words for a number`);
    return value;
  };
  const count = (at: number): number => {
    if (/^\d*$/.test(text(at)) && number(at) < fields.length) return number(at);
    throw new BadFrame(`message ${fields[0]} has a list that does not fit in it`);
  };
  /** A time and its zone may follow the date. */
  const date = (at: number): IsoDate | undefined => {
    const written = text(at).replace(/^(\d{4})(\d\d)(\d\d)\b.*/, '$1-$2-$3');
    return isIsoDate(written) ? written : undefined;
  };
  /** Both messages have the first five terms in a row, and the others in places of their own. */
  const contract = (
    at: number,
    [conId, multiplier, exchange, local, tradingClass]: number[],
  ): IbContract => ({
    symbol: text(at),
    secType: text(at + 1),
    lastTradeDate: date(at + 2),
    strike: number(at + 3),
    right: text(at + 4),
    conId: number(conId),
    multiplier: number(multiplier),
    exchange: text(exchange),
    localSymbol: text(local),
    tradingClass: text(tradingClass),
  });

  switch (fields.at(0)) {
    case '1':
      return { type: 'price', id: number(2), tick: number(3), price: number(4), size: number(5) };
    case '2':
      return { type: 'size', id: number(2), tick: number(3), size: number(4) };
    case '4':
      return { type: 'error', id: number(2), code: number(3), text: text(4) };
    case '9':
      return { type: 'ready' };
    case '10': {
      const expiry = date(35 + 2 * count(30));
      return { type: 'contract', id: number(1), contract: contract(2, [12, 14, 7, 9, 11]), expiry };
    }
    case '15':
      return { type: 'accounts', accounts: text(2).split(',').filter(Boolean) };
    case '17': {
      const starts = Array.from({ length: count(4) }, (_, bar) => 5 + 8 * bar);
      const bars = starts.map((at) => ({ date: date(at), close: number(at + 4) }));
      return { type: 'bars', id: number(1), bars };
    }
    case '52':
      return { type: 'end', id: number(2) };
    case '58':
      return { type: 'dataType', id: number(2), dataType: number(3) };
    case '61': {
      const held = contract(4, [3, 9, 10, 12, 13]);
      return { type: 'position', account: text(2), contract: held, quantity: number(14) };
    }
    case '62':
      return { type: 'positionsEnd' };
    case '75': {
      const lastTradeDates = Array.from({ length: count(6) }, (_, index) => text(7 + index));
      return { type: 'expiries', id: number(1), tradingClass: text(4), lastTradeDates };
    }
    case '76':
      return { type: 'end', id: number(1) };
    default:
      return { type: 'other' };
  }
}
