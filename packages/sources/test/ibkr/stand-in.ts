// It shares no code with the source's own client, so that the two cannot agree on a mistake.
import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { instrumentId, isMarketQuote, standardCalendar, type MarketQuote } from '@vixd/market';
import { futureCode, listedRoot, occSymbol } from '../exchange-symbols.ts';
import type { StandIn, StandInMarket } from '../kit/index.ts';

export const ACCOUNTS = ['DU0000001', 'DU0000002'];

type Field = string | number;

interface Session {
  socket: Socket;
  /** Each subscription's instrument, by its request's number. */
  lines: Map<string, string>;
  dataTypes: Set<string>;
  hasPositions: boolean;
  isSilent: boolean;
}

const compact = (date: string) => date.replaceAll('-', '');

function termsOf(quote: MarketQuote) {
  const { symbol } = quote;
  const plain = {
    symbol,
    local: symbol,
    class: symbol,
    date: '',
    expiry: '',
    strike: 0,
    right: '',
    multiplier: '',
  };
  if (quote.kind === 'index') return { ...plain, type: 'IND', exchange: 'CBOE' };
  if (quote.kind === 'etp') return { ...plain, type: 'STK', exchange: 'SMART' };
  const expiry = compact(quote.expiry);
  if (quote.kind === 'future') {
    const { root, month } = futureCode(quote);
    const own =
      symbol === 'VX'
        ? { symbol: 'VIX', exchange: 'CFE', multiplier: '1000' }
        : { exchange: 'CME', multiplier: '50' };
    return {
      ...plain,
      ...own,
      type: 'FUT',
      local: root + month,
      class: root,
      date: expiry,
      expiry,
    };
  }
  const date =
    symbol === 'VIX' ? compact(standardCalendar.previousTradingDay(quote.expiry)) : expiry;
  const { strike, right } = quote;
  const names = { local: occSymbol(quote), class: listedRoot(quote) };
  return {
    ...plain,
    ...names,
    type: 'OPT',
    exchange: 'SMART',
    multiplier: '100',
    date,
    expiry,
    strike,
    right,
  };
}

export type Terms = ReturnType<typeof termsOf>;

/**
 * IB Gateway. Like it, it sends each side alone and undated, says -1 for no price, dates a VIX option
 * by the day before its expiry, counts lines, and keeps its socket open when its own link is lost.
 */
export class IbkrStandIn implements StandIn {
  env: Record<string, string> = {};
  port = 0;
  logins = 0;
  maxLines = 100;
  mostLinesUsed = 0;
  /** Every frame that any client has sent. */
  readonly requests: string[][] = [];
  /** How an instrument is served. */
  access: (quote: MarketQuote) => 'live' | 'delayed' | 'frozen' | 'none' | 'mute' = () => 'live';
  /** An error to greet each login with. */
  greeting: [code: number, text: string] | undefined;
  readonly #market: StandInMarket;
  readonly #sessions = new Set<Session>();
  readonly #server = createServer({ noDelay: true }, (socket) => this.#serve(socket));
  /** An instrument's `conId` is its place here, from 1. */
  readonly #contracts: { quote: MarketQuote; terms: Terms; key: string }[] = [];
  readonly #conIds = new Map<string, number>();
  readonly #positions = new Map<string, Field[]>();
  /** It stands for the pings of a client that waits seconds between them. */
  readonly #clock = setInterval(
    () => this.#toAll(49, 1, Math.floor(this.#market.now() / 1000)),
    100,
  );

  private constructor(market: StandInMarket) {
    this.#market = market;
    market.quotes.forEach((quote) => this.#take(quote));
    market.onQuotes((quotes) => quotes.filter(isMarketQuote).forEach((quote) => this.#take(quote)));
  }

  static readonly start = async (market: StandInMarket) => {
    const standIn = new IbkrStandIn(market);
    await once(standIn.#server.listen(0, '127.0.0.1'), 'listening');
    const { port } = standIn.#server.address() as AddressInfo;
    const env = {
      VIXD_IBKR_GATEWAY: `127.0.0.1:${port}`,
      VIXD_IBKR_REQUESTS_PER_SECOND: '100000',
      VIXD_IBKR_STRIKES_IN_THE_MONEY: '1000',
    };
    return Object.assign(standIn, { port, env });
  };

  /** Says the same of every open line. */
  tellLines(frameOf: (id: string) => Field[]) {
    for (const session of this.#sessions) {
      for (const id of session.lines.keys()) this.#write(session, ...frameOf(id));
    }
  }

  drop() {
    for (const { socket } of this.#sessions) socket.destroy();
  }

  goSilent() {
    for (const session of this.#sessions) session.isSilent = true;
  }

  expireSession() {
    this.tell(1100, 'Connectivity between IB and Trader Workstation has been lost.');
    for (const { lines } of this.#sessions) lines.clear();
  }

  refuseLogins() {
    this.greeting = [10141, 'Paper trading disclaimer must first be accepted for API connection.'];
  }

  tell(code: number, text: string) {
    this.#toAll(4, 2, -1, code, text, '');
  }

  sendRaw(bytes: Buffer) {
    for (const { socket } of this.#sessions) socket.write(bytes);
  }

  hold(account: string, held: MarketQuote | Terms, quantity: number) {
    const terms = 'kind' in held ? termsOf(held) : held;
    const key = `${account} ${terms.local}`;
    const conId = this.#positions.get(key)?.[3] ?? 900_000 + this.#positions.size;
    const { symbol, type, date, strike, right, multiplier, local } = terms;
    const fields = [
      61,
      3,
      account,
      conId,
      symbol,
      type,
      date,
      strike.toFixed(1),
      right,
      multiplier,
      '',
      'USD',
      local,
      terms.class,
      quantity,
      12.5,
    ];
    this.#positions.set(key, fields);
    for (const session of this.#sessions) if (session.hasPositions) this.#write(session, ...fields);
  }

  async close() {
    clearInterval(this.#clock);
    this.drop();
    await once(this.#server.close(), 'close');
  }

  #take(quote: MarketQuote) {
    const key = instrumentId(quote);
    const conId =
      this.#conIds.get(key) ?? this.#contracts.push({ quote, terms: termsOf(quote), key });
    this.#conIds.set(key, conId);
    this.#contracts[conId - 1].quote = quote;
    if (this.access(quote) === 'frozen') return;
    for (const session of this.#sessions) {
      for (const [id, subscribed] of session.lines)
        if (subscribed === key) this.#tick(session, id, quote);
    }
  }

  #toAll(...fields: Field[]) {
    for (const session of this.#sessions) this.#write(session, ...fields);
  }

  #write({ socket, isSilent }: Pick<Session, 'socket' | 'isSilent'>, ...fields: Field[]) {
    const body = Buffer.from(fields.map((field) => `${field}\0`).join(''));
    const length = Buffer.alloc(4);
    length.writeUInt32BE(body.length);
    if (!isSilent && socket.writable) socket.write(Buffer.concat([length, body]));
  }

  #serve(socket: Socket) {
    const session: Session = {
      socket,
      lines: new Map(),
      dataTypes: new Set(),
      hasPositions: false,
      isSilent: false,
    };
    let [held, isGreeted] = [Buffer.alloc(0), false];
    socket.on('error', () => socket.destroy()).on('close', () => this.#sessions.delete(session));
    socket.on('data', (piece) => {
      held = Buffer.concat([held, piece]);
      for (;;) {
        const start = isGreeted ? 4 : 8;
        if (held.length < start || held.length < start + held.readUInt32BE(start - 4)) return;
        const end = start + held.readUInt32BE(start - 4);
        const text = held.toString('utf8', start, end);
        if (isGreeted) this.#answer(session, text.split('\0').slice(0, -1));
        else if (held.toString('latin1', 0, 4) !== 'API\0') return void socket.destroy();
        else
          this.#write(session, Math.min(200, Number(text.split('..')[1])), '20260305 11:00:00 EST');
        [held, isGreeted] = [held.subarray(end), true];
      }
    });
  }

  #answer(session: Session, fields: string[]) {
    const say = (...answer: Field[]) => this.#write(session, ...answer);
    this.requests.push(fields);
    switch (fields[0]) {
      case '71':
        this.logins += 1;
        if (this.greeting) return say(4, 2, -1, ...this.greeting, '');
        this.#sessions.add(session);
        say(15, 1, ACCOUNTS.join());
        say(9, 1, 1);
        say(4, 2, -1, 2104, 'Market data farm connection is OK:usfarm', '');
        return say(4, 2, -1, 2103, 'Market data farm connection is broken:eufarm', '');
      case '49':
        return say(49, 1, Math.floor(this.#market.now() / 1000));
      case '59':
        return void session.dataTypes.add(fields[2]);
      case '61':
        session.hasPositions = true;
        for (const position of this.#positions.values()) say(...position);
        return say(62, 1);
      case '9':
        return this.#search(say, fields);
      case '78':
        return this.#expiries(say, fields);
      case '20':
        return this.#bars(say, fields);
      case '1':
        return this.#subscribe(session, fields[2], Number(fields[3]));
      case '2':
        if (!session.lines.delete(fields[2]))
          say(4, 2, fields[2], 300, "Can't find EId with tickerId", '');
    }
  }

  #search(say: (...fields: Field[]) => void, fields: string[]) {
    const [, , id, , symbol, type, date, , , , exchange, , , , tradingClass] = fields;
    const details = (terms: Terms, conId: number) =>
      say(
        ...[10, id, terms.symbol, type, terms.date + (type === 'FUT' ? ' 08:00 US/Central' : '')],
        ...[
          terms.strike,
          terms.right,
          exchange,
          'USD',
          terms.local,
          terms.class,
          terms.class,
          conId,
        ],
        ...[0.01, terms.multiplier, 'LMT,MKT', exchange, 1, 0, 'A name', '', '', '', '', ''],
        ...['US/Central', '', '', '', '', ...(type === 'STK' ? [1, 'ISIN', 'US0000000000'] : [0])],
        ...[1, '', '', '26', terms.expiry, '', 1, 1, 1],
      );
    let count = 0;
    for (const [index, { terms }] of this.#contracts.entries()) {
      if (terms.symbol !== symbol || terms.type !== type || terms.exchange !== exchange) continue;
      if ((date && terms.date !== date) || (tradingClass && terms.class !== tradingClass)) continue;
      count += 1;
      details(terms, index + 1);
      // Another class of the same month, which is no VX future.
      if (terms.class === 'VX')
        details({ ...terms, class: 'VXT', local: `VXT${terms.local.slice(2)}` }, 0);
    }
    if (count > 0) say(52, 1, id);
    else say(4, 2, id, 200, 'No security definition has been found for the request', '');
  }

  #expiries(say: (...fields: Field[]) => void, [, id, symbol, , , conId]: string[]) {
    const options = this.#contracts
      .map(({ terms }) => terms)
      .filter((terms) => terms.type === 'OPT' && terms.symbol === symbol);
    const isUnderlying = this.#contracts[Number(conId) - 1]?.terms.symbol === symbol;
    for (const name of isUnderlying ? new Set(options.map((terms) => terms.class)) : []) {
      const own = options.filter((terms) => terms.class === name);
      const [dates, strikes] = [
        new Set(own.map(({ date }) => date)),
        new Set(own.map(({ strike }) => strike)),
      ];
      for (const [exchange, listed] of [
        ['CBOE', name],
        ['SMART', name],
        ['SMART', `2${name}`],
      ]) {
        say(75, id, exchange, conId, listed, 100, dates.size, ...dates, strikes.size, ...strikes);
      }
    }
    say(76, id);
  }

  /** Until the next day, a bar closes at the last trade and not at the settlement. */
  #bars(say: (...fields: Field[]) => void, [, id, conId]: string[]) {
    const { quote } = this.#contracts[Number(conId) - 1];
    const now = this.#market.now();
    const closes = new Map<string, number>();
    for (const { kind, expiry, date, time, last } of this.#market.events) {
      if (kind !== 'settlement' || expiry !== quote.expiry) continue;
      closes.set(date, now - time > 6 * 3_600_000 ? last : last + 0.1);
    }
    const today = standardCalendar.tradeDate(now);
    if (!closes.has(today)) closes.set(today, quote.bid);
    const bars = [...closes].flatMap(([date, close]) => [
      compact(date),
      1,
      99,
      0.5,
      close,
      10,
      2,
      5,
    ]);
    say(17, id, '20260226 11:00:00', '20260305 11:00:00', closes.size, ...bars);
  }

  #subscribe(session: Session, id: string, conId: number) {
    const refuse = (code: number, text: string) => this.#write(session, 4, 2, id, code, text, '');
    const contract = this.#contracts[conId - 1];
    if (!contract) return refuse(200, 'No security definition has been found for the request');
    const access = this.access(contract.quote);
    const permits = (...types: string[]) => types.some((type) => session.dataTypes.has(type));
    if (access === 'none' || (access === 'delayed' && !permits('3', '4'))) {
      return refuse(
        354,
        'Requested market data is not subscribed. Delayed market data is not available.',
      );
    }
    if (session.lines.size >= this.maxLines)
      return refuse(101, 'Max number of tickers has been reached');
    session.lines.set(id, contract.key);
    this.mostLinesUsed = Math.max(this.mostLinesUsed, session.lines.size);
    if (access === 'mute' || (access === 'frozen' && !permits('2'))) return;
    if (access === 'delayed')
      refuse(10167, 'Requested market data is not subscribed. Displaying delayed market data.');
    this.#write(session, 58, 1, id, { live: 1, frozen: 2, delayed: 3 }[access]);
    this.#tick(session, id, contract.quote);
  }

  #tick(session: Session, id: string, quote: MarketQuote) {
    const access = this.access(quote);
    if (access === 'mute') return;
    const [bid, ask, last, close, bidSize] =
      access === 'delayed' ? [66, 67, 68, 75, 69] : [1, 2, 4, 9, 0];
    const price = (tick: number, value = -1, size = value > 0 ? 10 : 0) =>
      this.#write(session, 1, 6, id, tick, value, size, 0);
    price(close, 7.77, 0);
    if (quote.kind === 'index') return price(last, quote.last, 0);
    price(last, 7.77);
    price(bid, quote.bid);
    this.#write(session, 2, 6, id, bidSize, quote.bid ? 10 : 0);
    price(ask, quote.ask);
  }
}
