import { existsSync } from 'node:fs';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { readPositions, toCsv, type PositionFile, type ReadOptions } from '@vixd/formats';
import { InputError, listOf, standardCalendar } from '@vixd/market';
import { createLogger, readSettings, type Environment } from '@vixd/service';
import { startSources, type RunningSources, type SourcesContext } from '../base/sources.ts';
import type { Link } from '../source.ts';
import { Client, Gateway, gatewaySettings, SILENCE_MS, type GatewaySettings } from './gateway.ts';
import type { Message } from './wire.ts';

type Holding = Extract<Message, { type: 'position' }>;
type Context = Omit<SourcesContext, 'send'>;

/** In place of a file's name: every account of the login, or one. */
const NAME = /^ibkr(?::(\w+))?$/i;
const NOTHING = { indices: [], futures: [], etps: [], options: [] };

/** The positions that the gateway holds, kept current on a connection of their own. */
export class IbkrPositions {
  /** Rises with each change. */
  revision = 0;
  readonly #account: string | undefined;
  readonly #running: RunningSources;
  #holdings = new Map<string, Holding>();
  #accounts: string[] = [];
  /** The connection that gave the whole of `#holdings`. */
  #signal: AbortSignal | undefined;

  private constructor(name: string, settings: GatewaySettings, context: Context) {
    const client = new Client(settings);
    const adapter = { silenceMs: SILENCE_MS, open: (link: Link) => this.#follow(link, client) };
    const source = { name: 'ibkr positions', adapter, wanted: NOTHING, secrets: [] };
    this.#account = NAME.exec(name)?.[1]?.toUpperCase();
    this.#running = startSources([source], { ...context, send: () => Promise.resolve() });
  }

  /** Those of the paths that name the gateway and no file. Throws if two would share an account. */
  static namesAmong(paths: readonly string[]): string[] {
    const names = paths.filter((path) => NAME.test(path) && !existsSync(path));
    const accounts = new Set(names.flatMap((name) => NAME.exec(name)?.[1]?.toUpperCase() ?? []));
    if (names.length < 2 || accounts.size === names.length) return names;
    throw new InputError(`${listOf(names)} overlap, which would double their positions.`);
  }

  /** Throws `InputError` if the first attempt fails, since a book that is unknown is not a flat one. */
  static async open(
    name: string,
    settings: GatewaySettings,
    context: Context,
  ): Promise<IbkrPositions> {
    const positions = new IbkrPositions(name, settings, context);
    while (positions.revision === 0 && positions.#reason === null) await sleep(20);
    const account = positions.#account;
    const fault =
      positions.revision === 0
        ? positions.#reason
        : account &&
          !positions.#accounts.includes(account) &&
          `Its login has no account ${account}.`;
    if (!fault) return positions;
    await positions.stop();
    throw new InputError(`There are no positions from Interactive Brokers. ${fault}`);
  }

  /** For a command that runs once. */
  static async readOnce(
    name: string,
    env: Environment,
    options: ReadOptions,
  ): Promise<PositionFile> {
    const log = createLogger({ level: 'silent', now: Date.now });
    const context = { log, now: Date.now, calendar: standardCalendar };
    const positions = await IbkrPositions.open(name, readSettings(gatewaySettings, env), context);
    await positions.stop();
    return positions.read(options);
  }

  /** Why the positions may be out of date. */
  get fault(): string | undefined {
    if (!this.#signal?.aborted) return undefined;
    return `The positions are the last that Interactive Brokers gave. ${this.#reason ?? ''}`.trim();
  }

  /** They pass through the reader of this broker's exports, which names each account's book after it. */
  read({ calendar, products }: ReadOptions = {}): Promise<PositionFile> {
    const rows = [...this.#holdings.values()]
      .filter(({ account, quantity }) => quantity !== 0 && account === (this.#account ?? account))
      .map(({ account, contract, quantity }) => ({
        account,
        secType: contract.secType,
        symbol: contract.symbol,
        localSymbol: contract.localSymbol,
        expiry: contract.lastTradeDate,
        strike: contract.strike || undefined,
        right: contract.strike ? contract.right : undefined,
        multiplier: contract.multiplier || undefined,
        position: quantity,
      }));
    const text = toCsv(rows, ['symbol', 'position']);
    const open = (): AsyncIterable<Uint8Array> => Readable.from([Buffer.from(text)]);
    return readPositions(
      { name: 'Interactive Brokers', open },
      { calendar, products, decimal: 'point' },
    );
  }

  stop(): Promise<void> {
    return this.#running.stop();
  }

  get #reason(): string | null {
    return this.#running.states()[0].reason;
  }

  /** The old positions stand until the new list has ended. Changes then follow one by one. */
  async #follow(link: Link, client: Client): Promise<void> {
    const gateway = new Gateway(link, client);
    gateway.needsFarms = false;
    const holdings = new Map<string, Holding>();
    const listed = new Promise<void>((resolve) => {
      gateway.onMessage = (message) => {
        if (message.type === 'accounts') this.#accounts = message.accounts;
        if (message.type === 'position') {
          holdings.set(`${message.account} ${message.contract.conId}`, message);
          if (holdings === this.#holdings) this.revision += 1;
        } else if (message.type === 'positionsEnd') {
          [this.#holdings, this.#signal] = [holdings, link.signal];
          this.revision += 1;
          resolve();
        }
      };
    });
    await gateway.ready;
    await gateway.send({ type: 'positions' });
    await listed;
  }
}
