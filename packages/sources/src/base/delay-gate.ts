import { instrumentId, isMarketQuote, type MarketQuote, type Quote } from '@vixd/market';
import { emptied, groupOf } from './contracts.ts';

/** With `auto`, delayed quotes pass until the first live one arrives. */
export const DELAY_CHOICES = ['auto', 'live', 'delayed'] as const;
export type DelayChoice = (typeof DELAY_CHOICES)[number];

/** Lets through live quotes or delayed ones, never both. Every source of a feed shares one. */
export class DelayGate {
  #choice: DelayChoice;
  /** The delayed quotes that have passed, while live ones may yet replace them. */
  readonly #passed = new Map<string, MarketQuote>();

  constructor(choice: DelayChoice) {
    this.#choice = choice;
  }

  get passes(): 'live' | 'delayed' {
    return this.#choice === 'live' ? 'live' : 'delayed';
  }

  /** There are live quotes. Gives the events that take the delayed ones out of the store. */
  yieldToLive(): Quote[] {
    if (this.#choice !== 'auto') return [];
    this.#choice = 'live';
    const withdrawn = [...this.#passed.values()].map((quote) => emptied(quote));
    this.#passed.clear();
    return withdrawn;
  }

  /** Gives what may be sent, and notes in `held` which groups are being held back. */
  admit(quotes: Quote[], held: Set<string>): Quote[] {
    const hasLive = quotes.some((quote) => isJudged(quote) && !quote.delaySeconds);
    const admitted = hasLive ? this.yieldToLive() : [];
    for (const quote of quotes) {
      if (isJudged(quote) && Boolean(quote.delaySeconds) !== (this.passes === 'delayed')) {
        held.add(groupOf(quote));
        continue;
      }
      if (isJudged(quote) && this.#choice === 'auto') this.#passed.set(instrumentId(quote), quote);
      admitted.push(quote);
    }
    return admitted;
  }
}

/** Closes and rates have no delay that matters, and a recording is neither live nor delayed. */
function isJudged(quote: Quote): quote is MarketQuote {
  return isMarketQuote(quote) && (quote.origin ?? 'live') === 'live';
}
