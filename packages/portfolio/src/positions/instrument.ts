import {
  ES_FUTURE,
  MICRO_ES_FUTURE,
  MINI_FUTURE,
  optionSpec,
  SPY_FUND,
  VX_FUTURE,
  type Instant,
  type IsoDate,
  type Right,
} from '@vixd/market';

export interface Future {
  kind: 'future';
  mini: boolean;
  expiry: IsoDate;
  /** On the S&P 500: ES, or MES if it is the small one. Otherwise it is VX or VXM. */
  equity?: true;
}

/** A share of an exchange-traded product, or of SPY. */
export interface Share {
  kind: 'share';
  symbol: string;
}

/** The options of one underlying that settle together. */
export interface Series {
  symbol: string;
  expiry: IsoDate;
  /** Only where it is not the symbol itself, as SPXW. */
  root?: string;
}

export interface OptionTerms extends Series {
  strike: number;
  right: Right;
}

/** European or American, as the underlying's listed options are. */
export interface Vanilla extends OptionTerms {
  kind: 'vanilla';
}

/** Pays one point if it ends in the money. */
export interface Digital extends OptionTerms {
  kind: 'digital';
}

/** A European option with no rebate. The barrier watches the index, or the ETP, continuously. */
export interface Barrier extends OptionTerms {
  kind: 'barrier';
  direction: 'up' | 'down';
  knock: 'in' | 'out';
  barrier: number;
}

/** An option on the `far` future less the one that settles at `expiry`, exercised then. */
export interface SpreadOption extends OptionTerms {
  kind: 'spread';
  far: IsoDate;
}

export type Terms = Future | Share | Vanilla | Digital | Barrier | SpreadOption;

interface Identity {
  /** The same for every spelling of one contract, and itself a valid symbol. */
  id: string;
  description: string;
  /** Dollars for each point of its price. */
  multiplier: number;
}

export type Instrument = Terms & Identity;

/** The products whose value depends on a path, which only the slower cycle has time for. */
export type PathProduct = (Barrier | SpreadOption) & Identity;

export function instrumentOf(terms: Terms): Instrument {
  return Object.assign(identityOf(terms), terms);
}

export function isPathProduct(instrument: Instrument): instrument is PathProduct {
  return instrument.kind === 'barrier' || instrument.kind === 'spread';
}

/** Whether it rests on the S&P 500, and not on the VX futures. */
export function isEquity(terms: Terms): boolean {
  if (terms.kind === 'future') return terms.equity === true;
  if (terms.kind === 'share') return terms.symbol === SPY_FUND.symbol;
  return optionSpec(terms.symbol).complex === 'equity';
}

export function settlesAt(terms: Exclude<Terms, Share>): Instant {
  if (terms.kind === 'future') return futureSpecOf(terms).settlesAt(terms.expiry);
  return optionSpec(terms.symbol).settlesAt(terms.expiry, terms.root);
}

/** An ES future's name among a market's products. MES has the same price. */
export function equityFutureKey(expiry: IsoDate): string {
  return `${ES_FUTURE.symbol}:${expiry}`;
}

/** The product whose price it rests on: an ETP, SPX, SPY or an ES future. All else rests on VX. */
export function productOf(terms: Terms): string | undefined {
  if (terms.kind === 'future') return terms.equity && equityFutureKey(terms.expiry);
  const { kind, symbol } = terms;
  return kind === 'share' || optionSpec(symbol).forward === 'carry' ? symbol : undefined;
}

export function needsJointModel(terms: Terms): boolean {
  return (
    terms.kind === 'spread' ||
    (terms.kind === 'barrier' && optionSpec(terms.symbol).forward === 'carry')
  );
}

function futureSpecOf({ equity, mini }: Future): {
  symbol: string;
  multiplier: number;
  settlesAt: (expiry: IsoDate) => Instant;
} {
  if (equity) return mini ? MICRO_ES_FUTURE : ES_FUTURE;
  return mini ? MINI_FUTURE : VX_FUTURE;
}

function identityOf(terms: Terms): Identity {
  if (terms.kind === 'share') return { id: terms.symbol, description: terms.symbol, multiplier: 1 };
  if (terms.kind === 'future') {
    const { symbol: root, multiplier } = futureSpecOf(terms);
    const description = `${root} ${terms.expiry} future`;
    return { id: `${root}:${terms.expiry}`, description, multiplier };
  }
  const { symbol, root = symbol, strike, right } = terms;
  const expiry = terms.kind === 'spread' ? `${terms.expiry}/${terms.far}` : terms.expiry;
  const [suffix, words] = styleOf(terms);
  return {
    id: `${root}:${expiry}:${strike}${right}${suffix}`,
    description: `${root} ${expiry} ${strike} ${right === 'C' ? 'call' : 'put'}${words}`,
    multiplier: optionSpec(symbol).multiplier,
  };
}

function styleOf(terms: Exclude<Terms, Future | Share>): [suffix: string, words: string] {
  switch (terms.kind) {
    case 'vanilla':
      return ['', ''];
    case 'digital':
      return [':digital', ', digital'];
    case 'spread':
      return ['', ' on the calendar spread'];
    case 'barrier': {
      const { direction, knock, barrier } = terms;
      return [`:${direction}-${knock}:${barrier}`, `, ${direction} and ${knock} at ${barrier}`];
    }
  }
}
