import { MINI_FUTURE, optionSpec, VX_FUTURE, type IsoDate, type Right } from '@vixd/market';

export interface Future {
  kind: 'future';
  mini: boolean;
  expiry: IsoDate;
}

/** A share of an exchange-traded product. */
export interface Share {
  kind: 'share';
  symbol: string;
}

export interface OptionTerms {
  symbol: string;
  expiry: IsoDate;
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

/** The exchange-traded product that it is a share of, or an option on. All else rests on futures. */
export function productOf(terms: Terms): string | undefined {
  if (terms.kind === 'future') return undefined;
  const { kind, symbol } = terms;
  return kind === 'share' || optionSpec(symbol).forward === 'carry' ? symbol : undefined;
}

export function needsJointModel(terms: Terms): boolean {
  return (
    terms.kind === 'spread' ||
    (terms.kind === 'barrier' && optionSpec(terms.symbol).forward === 'carry')
  );
}

function identityOf(terms: Terms): Identity {
  if (terms.kind === 'share') return { id: terms.symbol, description: terms.symbol, multiplier: 1 };
  if (terms.kind === 'future') {
    const { symbol: root, multiplier } = terms.mini ? MINI_FUTURE : VX_FUTURE;
    const description = `${root} ${terms.expiry} future`;
    return { id: `${root}:${terms.expiry}`, description, multiplier };
  }
  const { symbol, strike, right } = terms;
  const expiry = terms.kind === 'spread' ? `${terms.expiry}/${terms.far}` : terms.expiry;
  const [suffix, words] = styleOf(terms);
  return {
    id: `${symbol}:${expiry}:${strike}${right}${suffix}`,
    description: `${symbol} ${expiry} ${strike} ${right === 'C' ? 'call' : 'put'}${words}`,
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
