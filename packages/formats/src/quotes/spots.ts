import { findOptionSpec, InputError, isWithdrawn, type Instant, type Quote } from '@vixd/market';
import { CellReader } from '../cells/cell-reader.ts';
import type { Reading } from '../reading.ts';
import { readTicker } from '../symbol.ts';
import { lacking, orRefuse } from './hints.ts';
import { FARTHEST_STRIKE, THOUSANDTHS_ADVICE } from './listed-terms.ts';

interface SeenOptions {
  symbol: string;
  reading: Reading;
  first: Instant;
  last: Instant;
  lowestStrike: number;
}

/** Watches every file for each chain's spot, which may come in another file than its options. */
export class Spots {
  readonly #chains = new Map<string, SeenOptions>();
  readonly #priced = new Map<string, number>();

  observe(quote: Quote, reading: Reading): void {
    const { symbol, time } = quote;
    if (quote.kind === 'option') {
      const chain = this.#chains.get(symbol);
      const lowestStrike = Math.min(quote.strike, chain?.lowestStrike ?? Infinity);
      if (!chain)
        this.#chains.set(symbol, { symbol, reading, first: time, last: time, lowestStrike });
      else if (time < chain.first) chain.first = time;
      else if (time > chain.last) chain.last = time;
      if (chain) chain.lowestStrike = lowestStrike;
    } else if ((quote.kind === 'index' || quote.kind === 'etp') && !isWithdrawn(quote)) {
      const price = quote.last ?? quote.ask ?? quote.bid ?? 0;
      this.#priced.set(symbol, Math.max(price, this.#priced.get(symbol) ?? 0));
    }
  }

  /** Quotes from the `--spot` flags, once every file is read. */
  supply(flags: readonly string[]): Quote[] {
    const chains = [...this.#chains.values()];
    const wanting = chains.filter(({ symbol }) => !this.#priced.has(symbol));
    // Parity gives the S&P 500's forwards, so its chain needs no spot.
    const needing = wanting.filter(
      ({ symbol }) => findOptionSpec(symbol)?.complex === 'volatility',
    );
    const quotes = flags.flatMap((flag) => {
      const [price, name] = flag.split('=').reverse() as [string, string?];
      const symbol = name && readTicker(name.trim().toUpperCase())?.symbol;
      const candidates = needing.length > 0 ? needing : wanting;
      const matches = name ? wanting.filter((chain) => chain.symbol === symbol) : candidates;
      if (matches.length > 1) {
        const forms = matches.map((chain) => `--spot ${chain.symbol}=PRICE`).join(' and ');
        throw new InputError(`--spot ${flag} could be for more than one chain. Give ${forms}.`);
      }
      if (matches.length === 1) return spotQuotes(matches[0], price.trim());
      chains.at(0)?.reading.note(`--spot ${flag} is not used, because no such chain lacks a spot.`);
      return [];
    });
    for (const { symbol, reading } of needing) {
      if (quotes.some((quote) => quote.symbol === symbol)) continue;
      // Our own events may leave the spot to a live feed; a vendor's chain has just lost it.
      if (!reading.report.layout.startsWith('events')) throw lacking(reading.file, ['spot']);
      reading.note(`There is no ${symbol} spot; --spot ${symbol}=PRICE gives one.`);
    }
    for (const { symbol, reading, lowestStrike } of chains) {
      const spot =
        this.#priced.get(symbol) ?? quotes.find((quote) => quote.symbol === symbol)?.last;
      if (!spot || lowestStrike <= FARTHEST_STRIKE * spot) continue;
      const fault = `The lowest ${symbol} strike is ${lowestStrike}, beside a spot of ${spot}.`;
      if (reading.report.layout.startsWith('events')) reading.note(fault);
      else throw new InputError(`${reading.file}: ${fault} ${THOUSANDTHS_ADVICE}.`);
    }
    return quotes;
  }
}

function spotQuotes(
  { symbol, reading, first, last }: SeenOptions,
  text: string,
): (Quote & { last: number })[] {
  const cells = new CellReader({ ...reading, decimal: 'point' });
  const price = orRefuse(() => cells.number(text, '--spot'));
  if (price <= 0) throw new InputError(`--spot must be above zero, not ${text}.`);
  const kind = readTicker(symbol)?.kind ?? 'etp';
  return [...new Set([first, last])].map((time) => ({ kind, symbol, time, last: price }));
}
