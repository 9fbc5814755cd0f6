import { parseSymbol } from '@vixd/formats';
import {
  daysBetween,
  ES_FUTURE,
  INDEX_SYMBOLS,
  newYorkDate,
  VX_FUTURE,
  type IsoDate,
  type OptionSpec,
} from '@vixd/market';
import type { Instrument, Link } from '../source.ts';
import { Declined, type Gateway } from './gateway.ts';
import type { ContractQuery, Message, Request } from './wire.ts';

/** A contract that the gateway has, under the name that the base and the user know it by. */
export interface Listed<Kind extends Instrument = Instrument> {
  name: string;
  /** The ticker of an option's underlying, or the contract's own. */
  symbol: string;
  instrument: Kind;
  query: ContractQuery;
}

export type ListedOption = Listed<Extract<Instrument, { kind: 'option' }>>;

/** The answers to searches, which are slow. They are kept from one connection to the next. */
export type Answers = Map<string, Message[]>;

/** `classes` leaves out the minis, and the contracts that trade at a difference from settlement. */
const FUTURES: Partial<Record<string, { symbol: string; exchange: string; classes: RegExp }>> = {
  [VX_FUTURE.symbol]: { symbol: 'VIX', exchange: 'CFE', classes: /^VX(?:\d\d)?$/ },
  [ES_FUTURE.symbol]: { symbol: 'ES', exchange: 'CME', classes: /^ES$/ },
};

/** ES is listed for five years, and each future takes a line. */
const LONGEST_FUTURE_DAYS = 400;

/** Finds the contracts that are listed today. */
export class Catalogue {
  readonly #link: Link;
  readonly #gateway: Gateway;
  readonly #answers: Answers;
  readonly #today: IsoDate;

  constructor(link: Link, gateway: Gateway, answers: Answers) {
    this.#link = link;
    this.#gateway = gateway;
    this.#answers = answers;
    this.#today = newYorkDate(link.now());
  }

  /** An index or a product. */
  async ticker(symbol: string): Promise<Listed[]> {
    const query = tickerQuery(symbol);
    const kind = query.secType === 'IND' ? 'index' : 'etp';
    return (await this.#search(symbol, query)).slice(0, 1).map(({ contract: { conId } }) => {
      return { name: symbol, symbol, instrument: { kind, symbol }, query: { ...query, conId } };
    });
  }

  async futures(symbol: string): Promise<Listed[]> {
    const known = FUTURES[symbol];
    if (!known) return [];
    const { classes, ...query } = known;
    const found = await this.#search(`${symbol} futures`, { ...query, secType: 'FUT' });
    return found.flatMap(({ contract, expiry = contract.lastTradeDate }) => {
      const { conId, localSymbol, tradingClass } = contract;
      if (!expiry || !classes.test(tradingClass)) return [];
      if (daysBetween(this.#today, expiry) > LONGEST_FUTURE_DAYS) return [];
      const instrument = { kind: 'future', symbol, expiry } as const;
      const name = `${localSymbol} ${expiry}`;
      return { name, symbol, instrument, query: { conId, exchange: query.exchange } };
    });
  }

  /** One root's expiry at a time, the nearest first. A search for a whole chain can take minutes. */
  async *chains({
    symbol,
    roots,
    aliases = [],
    multiplier,
  }: OptionSpec): AsyncGenerator<ListedOption[]> {
    const what = `${symbol} options`;
    const underlying = (await this.ticker(symbol)).at(0)?.query;
    if (!underlying) return;
    const { conId = 0, secType = '' } = underlying;
    const classes = await this.#ask(what, (id) => ({
      type: 'expiries',
      id,
      symbol,
      secType,
      conId,
    }));
    // Each exchange answers for itself, and for adjusted classes too.
    const searches = classes.flatMap((answer) =>
      answer.type === 'expiries' && [...roots, ...aliases].includes(answer.tradingClass)
        ? answer.lastTradeDates.map((date) => `${date} ${answer.tradingClass}`)
        : [],
    );
    for (const search of new Set(searches.sort())) {
      const [lastTradeDate, tradingClass] = search.split(' ');
      const query = { symbol, secType: 'OPT', exchange: 'SMART', lastTradeDate, tradingClass };
      yield (await this.#search(what, query)).flatMap(({ contract: found }) => {
        // Only the exchange's symbol has the expiry. The gateway's date is the last day of trading.
        const { contract } = parseSymbol(found.localSymbol, this.#today, this.#link.calendar);
        if (contract?.kind !== 'option' || found.multiplier !== multiplier) return [];
        const instrument = { ...contract, root: contract.root ?? contract.symbol };
        const own = { conId: found.conId, exchange: query.exchange };
        return { name: found.localSymbol, symbol, instrument, query: own };
      });
    }
  }

  async #search(
    what: string,
    contract: ContractQuery,
  ): Promise<Extract<Message, { type: 'contract' }>[]> {
    const answers = await this.#ask(what, (id) => ({ type: 'contracts', id, contract }));
    return answers.filter((answer) => answer.type === 'contract');
  }

  async #ask(what: string, requestOf: (id: number) => Request): Promise<Message[]> {
    const key = JSON.stringify(requestOf(0));
    try {
      const answers = this.#answers.get(key) ?? (await this.#gateway.ask(requestOf));
      this.#answers.set(key, answers);
      return answers;
    } catch (error) {
      if (!(error instanceof Declined)) throw error;
      this.#link.notice(`listing ${what}`, `A search for ${what} failed: ${error.message}`);
      return [];
    }
  }
}

function tickerQuery(symbol: string): ContractQuery {
  return INDEX_SYMBOLS.includes(symbol)
    ? { symbol, secType: 'IND', exchange: 'CBOE' }
    : { symbol, secType: 'STK', exchange: 'SMART' };
}
