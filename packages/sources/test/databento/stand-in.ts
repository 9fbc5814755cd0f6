import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { DAY_MS, isMarketQuote, MINUTE_MS, type Quote } from '@vixd/market';
import * as dbn from '../../../formats/test/dbn-writer.ts';
import { futureCode, listedRoot, occSymbol } from '../exchange-symbols.ts';
import type { StandIn, StandInMarket } from '../kit/index.ts';

export const KEY = 'db-0123456789abcdefghijklmnoWXYZ';
const SPREAD = 'VX/H6:1:S - VX/J6:1:B';

interface Subscription {
  schema: string;
  symbols: string[];
  start?: number;
}

interface Session {
  socket: Socket;
  dataset?: string;
  subscriptions: Subscription[];
  mapped: Set<string>;
  isStarted: boolean;
  isSilent: boolean;
}

/** Where the vendor keeps an instrument, and by what names. */
function placeOf(quote: Quote) {
  if (quote.kind === 'option') {
    return { dataset: 'OPRA.PILLAR', raw: occSymbol(quote), parent: `${listedRoot(quote)}.OPT` };
  }
  if (quote.kind === 'future' || quote.kind === 'settlement') {
    const { root, month } = futureCode(quote);
    const parent = `${quote.symbol}.FUT`;
    return quote.symbol === 'VX'
      ? { dataset: 'XCBF.PITCH', raw: `${root}/${month}`, parent }
      : { dataset: 'GLBX.MDP3', raw: root + month, parent };
  }
  const dataset = { index: 'DBIX.CORE', etp: 'EQUS.MINI' }[quote.kind];
  return { dataset, raw: quote.symbol, parent: quote.symbol };
}

const SCHEMAS = {
  'OPRA.PILLAR': ['cbbo-1s', 'cbbo-1m'],
  'XCBF.PITCH': ['bbo-1s', 'bbo-1m', 'statistics'],
  'GLBX.MDP3': ['bbo-1s', 'bbo-1m', 'statistics'],
  'EQUS.MINI': ['bbo-1s', 'bbo-1m'],
  'DBIX.CORE': ['trades'],
};

/**
 * Databento's live gateways, all on one port. Like them, it sends changes only and no snapshot,
 * replays one schema after another, mixes spreads with futures, and numbers instruments anew.
 */
export class DatabentoStandIn implements StandIn {
  env: Record<string, string> = {};
  port = 0;
  logins = 0;
  readonly unlicensed = new Set<string>();
  readonly #market: StandInMarket;
  readonly #sessions = new Set<Session>();
  readonly #server = createServer((socket) => this.#serve(socket));
  readonly #heartbeats = setInterval(() => this.tell('system', 0, 'Heartbeat'), 100);
  #ids = new Map<string, number>();
  #isRefusing = false;

  private constructor(market: StandInMarket) {
    this.#market = market;
    market.onQuotes((quotes) => {
      for (const session of this.#sessions) {
        if (!session.isStarted) continue;
        for (const one of session.subscriptions) this.#publish(session, one, quotes);
      }
    });
  }

  static readonly start = async (market: StandInMarket) => {
    const standIn = new DatabentoStandIn(market);
    await once(standIn.#server.listen(0, '127.0.0.1'), 'listening');
    const { port } = standIn.#server.address() as AddressInfo;
    const env = { VIXD_DATABENTO_API_KEY: KEY, VIXD_DATABENTO_GATEWAY: `127.0.0.1:${port}` };
    return Object.assign(standIn, { port, env });
  };

  drop() {
    for (const { socket } of this.#sessions) socket.destroy();
  }

  goSilent(dataset?: string) {
    for (const session of this.#sessions)
      session.isSilent ||= (dataset ?? session.dataset) === session.dataset;
  }

  /** A key does not run out, but each gateway restarts once a week. */
  expireSession() {
    this.tell('error', 6, 'The gateway is restarting');
    for (const { socket } of this.#sessions) socket.end();
    this.renumber();
  }

  refuseLogins() {
    this.#isRefusing = true;
  }

  /** Gives the same numbers to other instruments, as a new day may. */
  renumber() {
    const ids = [...this.#ids.values()].reverse();
    this.#ids = new Map([...this.#ids.keys()].map((raw, index) => [raw, ids[index]]));
    for (const session of this.#sessions) session.mapped.clear();
  }

  tell(type: 'error' | 'system', code: number, text: string) {
    this.sendRaw(dbn.notice(type, code, text, this.#market.now()));
  }

  sendRaw(bytes: Buffer) {
    for (const session of this.#sessions) if (session.isStarted) this.#write(session, bytes);
  }

  async close() {
    clearInterval(this.#heartbeats);
    this.drop();
    await once(this.#server.close(), 'close');
  }

  #write({ socket, isSilent }: Session, bytes: Buffer | string) {
    if (!isSilent && socket.writable) socket.write(bytes);
  }

  #serve(socket: Socket) {
    const session: Session = {
      socket,
      subscriptions: [],
      mapped: new Set(),
      isStarted: false,
      isSilent: false,
    };
    const cram = randomBytes(16).toString('hex');
    this.#sessions.add(session);
    socket.on('close', () => this.#sessions.delete(session));
    socket.write(`lsg_version=0.9.4\ncram=${cram}\n`);
    createInterface({ input: socket })
      .on('error', () => socket.destroy())
      .on('line', (line) => {
        const fields = Object.fromEntries(line.split('|').map((pair) => pair.split('=')));
        if (!session.dataset) this.#logIn(session, fields, cram);
        else if ('start_session' in fields) this.#start(session);
        else {
          const start = fields.start && Number(BigInt(fields.start) / 1_000_000n);
          session.subscriptions.push({
            schema: fields.schema,
            symbols: fields.symbols.split(','),
            start,
          });
        }
      });
  }

  #logIn(session: Session, { auth, dataset }: Record<string, string>, cram: string) {
    // One attempt to connect opens a socket to each dataset.
    if (dataset === 'XCBF.PITCH') this.logins += 1;
    const digest = createHash('sha256').update(`${cram}|${KEY}`).digest('hex');
    if (this.#isRefusing || auth !== `${digest}-oWXYZ`) {
      session.socket.end('success=0|error=Authentication failed.\n');
    } else if (this.unlicensed.has(dataset)) {
      session.socket.end(`success=0|error=A live data license is required to access ${dataset}.\n`);
    } else {
      session.dataset = dataset;
      this.#write(session, `success=1|session_id=${this.logins}\n`);
    }
  }

  #start(session: Session) {
    const { dataset, subscriptions, socket } = session;
    const now = this.#market.now();
    const say = (type: 'error' | 'system', code: number, text: string) =>
      this.#write(session, dbn.notice(type, code, text, now));
    this.#write(session, dbn.metadata(dataset));
    for (const [index, { schema, symbols, start }] of subscriptions.entries()) {
      if (!SCHEMAS[dataset].includes(schema) || (start && start < now - DAY_MS)) {
        say('error', 5, 'Invalid schema or start time');
        return void socket.end();
      }
      say('system', 1, `Subscription request ${index} for ${schema} data succeeded`);
      const known = new Set(this.#market.quotes.map((quote) => placeOf(quote).parent));
      for (const symbol of symbols)
        if (!known.has(symbol)) say('error', 4, `Failed to resolve symbol ${symbol}`);
    }
    // Backwards, so that old minutes come after the newest seconds.
    for (const subscription of subscriptions.toReversed()) {
      const { schema, start } = subscription;
      if (start === undefined) continue;
      const end = schema.endsWith('1m') ? now - (now % MINUTE_MS) : now;
      const past = this.#market.events.filter(
        ({ time }) => time >= (start || now - DAY_MS) && time <= end,
      );
      this.#publish(session, subscription, past);
      say('system', 3, `Finished ${schema} replay`);
    }
    session.isStarted = true;
  }

  #publish(session: Session, { schema, symbols }: Subscription, quotes: Quote[]) {
    const records: Buffer[] = [];
    const idOf = (raw: string, parent: string) => {
      if (!this.#ids.has(raw)) this.#ids.set(raw, this.#ids.size + 1);
      const id = this.#ids.get(raw);
      if (!session.mapped.has(raw)) records.push(dbn.mapping(id, raw, parent, this.#market.now()));
      session.mapped.add(raw);
      return id;
    };
    for (const quote of quotes) {
      const { dataset, raw, parent } = placeOf(quote);
      if (dataset !== session.dataset || !symbols.includes(parent)) continue;
      const { time } = quote;
      if (quote.kind === 'settlement' && schema === 'statistics') {
        const id = idOf(raw, parent);
        records.push(dbn.statistic(id, time, quote.date, quote.last));
        records.push(dbn.statistic(id, time, quote.date, quote.last + 1, 5));
      } else if (quote.kind === 'index') {
        records.push(dbn.trade(idOf(raw, parent), time, quote.last));
      } else if (isMarketQuote(quote) && schema !== 'statistics') {
        const type = dbn.BOOK_TYPES[schema];
        records.push(dbn.book(idOf(raw, parent), time, quote, type));
        if (parent === 'VX.FUT')
          records.push(dbn.book(idOf(SPREAD, parent), time, { bid: 0.5, ask: 0.55 }, type));
      }
    }
    this.#write(session, Buffer.concat(records));
  }
}
