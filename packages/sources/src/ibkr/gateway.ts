import { randomInt } from 'node:crypto';
import { connect, type Socket } from 'node:net';
import { MINUTE_MS } from '@vixd/market';
import { setting } from '@vixd/service';
import { z } from 'zod';
import { addressSetting } from '../address.ts';
import { Refusal, RetryLater, type Link } from '../source.ts';
import {
  BadFrame,
  decodeMessage,
  encodeRequest,
  FIRST_VERSION,
  FrameReader,
  greeting,
  LAST_VERSION,
  type Message,
  type Request,
} from './wire.ts';

export const gatewaySettings = z.object({
  /** IB Gateway listens on 4001, or 4002 for paper trading; TWS on 7496 or 7497. */
  ibkrGateway: addressSetting.default({ host: '127.0.0.1', port: 4001 }),
  /** The gateway allows 50 among all its clients. */
  ibkrRequestsPerSecond: setting.positive.default(40),
});
export type GatewaySettings = z.infer<typeof gatewaySettings>;

export const SILENCE_MS = 20_000;

const PING_MS = 5000;
/** The gateway holds back searches for contracts by up to a minute. */
const ANSWER_MS = 2 * MINUTE_MS;
/** A data farm drops out for a moment several times a day. */
const FARM_MS = 10_000;
const OUR_FARM = /\b(?:usfarm|usfuture|usopt)[\w.]*/;

const [TOO_FAST, CLIENT_ID_TAKEN, NO_DISCLAIMER, COMPETING_SESSION] = [100, 326, 10141, 10197];
const UPSTREAM_LOST = new Set([1100, 1101, 1300, 2110]);
const [FARM_BROKEN, FARM_OK, FARM_IDLE] = [2103, 2104, 2108];

/** The gateway's error in answer to one request. */
export class Declined extends Error {}

/** What outlives a connection. The gateway allows each id once, and gives id 0 powers over orders. */
export class Client {
  readonly address: GatewaySettings['ibkrGateway'];
  id = newClientId();
  requestsPerSecond: number;

  constructor({ ibkrGateway, ibkrRequestsPerSecond }: GatewaySettings) {
    this.address = ibkrGateway;
    this.requestsPerSecond = ibkrRequestsPerSecond;
  }
}

function newClientId(): number {
  return randomInt(1_000_000, 2 ** 31);
}

/** One connection to TWS or IB Gateway. Anything that ends it fails the link. */
export class Gateway {
  /** Resolves once the gateway takes requests. */
  readonly ready: Promise<void>;
  /** Gets the messages that answer no numbered request. */
  onMessage: (message: Message) => void = () => undefined;
  /** Whether the loss of a market data farm ends the connection. */
  needsFarms = true;
  readonly #link: Link;
  readonly #client: Client;
  readonly #socket: Socket;
  readonly #pace: () => Promise<void>;
  readonly #listeners = new Map<number, (message: Message) => void>();
  readonly #brokenFarms = new Map<string, NodeJS.Timeout>();
  #onReady: (() => void) | undefined;
  #isGreeted = false;
  #lastId = 0;

  constructor(link: Link, client: Client) {
    const { signal } = link;
    const name = `The gateway at ${client.address.host}:${client.address.port}`;
    const advice = 'Is it running and logged in, with its API on and this machine trusted?';
    const frames = new FrameReader();
    this.#link = link;
    this.#client = client;
    this.#pace = link.pacer(client.requestsPerSecond);
    this.#socket = connect({ ...client.address, signal, noDelay: true });
    this.#socket.on('error', ({ code, message }: NodeJS.ErrnoException) => {
      link.fail(new Error(`${name} cannot be reached (${code ?? message}). ${advice}`));
    });
    this.#socket.on('close', () => {
      link.fail(new Error(`${name} closed the connection. ${this.#onReady ? advice : ''}`.trim()));
    });
    this.#socket.on('data', (piece: Buffer) => {
      link.heard();
      try {
        for (const fields of frames.push(piece)) if (!signal.aborted) this.#read(fields);
      } catch (error) {
        const isGarbled = error instanceof BadFrame;
        link.fail(
          isGarbled ? new Error(`${name} cannot be read: ${error.message}.`) : (error as Error),
        );
      }
    });
    this.#socket.write(greeting());

    const ping = setInterval(() => this.#onReady ?? this.#write({ type: 'time' }), PING_MS);
    this.ready = new Promise((resolve, reject) => {
      this.#onReady = resolve;
      signal.addEventListener('abort', () => {
        clearInterval(ping);
        this.#brokenFarms.forEach(clearTimeout);
        reject(signal.reason as Error);
      });
    });
  }

  async send(request: Request): Promise<void> {
    // While its farm is away, a new line may be answered with an old price, and no tick has a time.
    do await this.#pace();
    while (request.type === 'subscribe' && this.#brokenFarms.size > 0);
    this.#write(request);
  }

  /** A number for a request. `listener` gets its answers until `forget`. */
  listen(listener: (message: Message) => void): number {
    this.#listeners.set(++this.#lastId, listener);
    return this.#lastId;
  }

  forget(id: number): void {
    this.#listeners.delete(id);
  }

  /** All the answers to a request that has an end. Rejects with `Declined` at the gateway's error. */
  ask(requestOf: (id: number) => Request): Promise<Message[]> {
    const answers: Message[] = [];
    return new Promise((resolve, reject) => {
      const finish = (error?: Error): void => {
        clearTimeout(timer);
        this.forget(id);
        if (error) reject(error);
        else resolve(answers);
      };
      const late = (): void => finish(new Error('The gateway left a request unanswered.'));
      const timer = setTimeout(late, ANSWER_MS).unref();
      const id = this.listen((message) => {
        if (message.type === 'error') return finish(new Declined(message.text));
        answers.push(message);
        if (message.type === 'end' || message.type === 'bars') finish();
      });
      this.send(requestOf(id)).catch(finish);
    });
  }

  #write(request: Request): void {
    this.#socket.write(encodeRequest(request));
  }

  #read(fields: string[]): void {
    if (!this.#isGreeted) {
      const version = Number(fields[0]);
      if (!(version >= FIRST_VERSION && version <= LAST_VERSION)) {
        throw new Refusal(
          `The gateway speaks version ${version} of the API, and vixd needs ${FIRST_VERSION} to ${LAST_VERSION}. Install a current one.`,
        );
      }
      this.#isGreeted = true;
      return this.#write({ type: 'start', clientId: this.#client.id });
    }
    const message = decodeMessage(fields);
    if (message.type === 'error' && this.#isOfConnection(message.code, message.text)) return;
    if (message.type === 'ready') {
      this.#onReady?.();
      this.#onReady = undefined;
    } else if ('id' in message && message.id > 0) {
      this.#listeners.get(message.id)?.(message);
    } else {
      this.onMessage(message);
    }
  }

  /** Acts on a code that concerns the whole connection, whichever request it comes with. */
  #isOfConnection(code: number, text: string): boolean {
    const said = `The gateway says: ${text.replace(/\.?$/, '.')}`;
    // The socket stays open and answers through all of these, while no quote is current.
    if (UPSTREAM_LOST.has(code)) throw new Error(said);
    if (code === COMPETING_SESSION) {
      throw new RetryLater(`${said} Log out of the account elsewhere.`, MINUTE_MS / 2);
    }
    if (code === NO_DISCLAIMER) throw new Refusal(said);
    if (code === CLIENT_ID_TAKEN) this.#client.id = newClientId();
    if (code === TOO_FAST)
      this.#client.requestsPerSecond = Math.max(5, this.#client.requestsPerSecond * 0.75);
    if (code === CLIENT_ID_TAKEN || code === TOO_FAST) throw new Error(said);

    const farm = this.needsFarms ? OUR_FARM.exec(text)?.[0] : undefined;
    if (farm && code === FARM_BROKEN && !this.#brokenFarms.has(farm)) {
      this.#brokenFarms.set(
        farm,
        setTimeout(() => this.#link.fail(new Error(said)), FARM_MS),
      );
    } else if (farm && (code === FARM_OK || code === FARM_IDLE)) {
      clearTimeout(this.#brokenFarms.get(farm));
      this.#brokenFarms.delete(farm);
    }
    return code === 1102 || (code >= 2100 && code < 2200);
  }
}
