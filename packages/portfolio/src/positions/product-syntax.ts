import { parseSymbol, type Contract } from '@vixd/formats';
import {
  findOptionSpec,
  isIsoDate,
  listOf,
  MINI_FUTURE,
  OPTION_SPECS,
  optionSpec,
  splitRoot,
  type Calendar,
  type IsoDate,
  type Right,
} from '@vixd/market';
import type { Unpriced } from '../market/unpriced.ts';
import { namedLegsOf } from '../structures/shapes.ts';
import { readEquityFuture, withListedRoot } from './equity-terms.ts';
import {
  instrumentOf,
  needsJointModel,
  type Instrument,
  type OptionTerms,
  type Series,
  type Terms,
} from './instrument.ts';

const UNLISTED = /^[A-Z]+\d?:[^:]*:/;
const STRIKE = /^(-?\d{1,6}(?:\.\d{1,6})?)([CP])$/;
const BARRIER = /^(UP|DOWN)-(?:AND-)?(IN|OUT):(\d{1,6}(?:\.\d{1,6})?)$/;

/**
 * Reads a listed symbol, or an unlisted product as `UNDERLYING:EXPIRY:STRIKE[:STYLE]`. That form
 * has no comma, space or shell character, so it stands unquoted in a command and in a CSV file.
 */
export function parseProduct(
  text: string,
  { tradeDate, calendar }: { tradeDate: IsoDate; calendar: Calendar },
): Instrument | Unpriced {
  const name = text.trim().toUpperCase();
  const future = readEquityFuture(name, { tradeDate, calendar });
  if (future) return 'reason' in future ? future : instrumentOf(future);
  const parsed = UNLISTED.test(name) ? undefined : parseSymbol(text, tradeDate, calendar);
  if (parsed && !parsed.contract) return { reason: parsed.reason };
  const terms = parsed ? listedTerms(parsed.contract) : unlistedTerms(name);
  if ('reason' in terms) return terms;
  return instrumentOf('strike' in terms ? withListedRoot(terms, calendar) : terms);
}

/** Whether pricing this symbol would take the joint model, which is slow to calibrate. */
export function namesJointProduct(text: string): boolean {
  const name = text.trim().toUpperCase();
  const terms = UNLISTED.test(name) ? unlistedTerms(name) : undefined;
  return terms !== undefined && 'kind' in terms && needsJointModel(terms);
}

function listedTerms(contract: Contract): Terms | Unpriced {
  switch (contract.kind) {
    case 'future':
      return {
        kind: 'future',
        mini: contract.symbol === MINI_FUTURE.symbol,
        expiry: contract.expiry,
      };
    case 'etp':
      return { kind: 'share', symbol: contract.symbol };
    case 'index':
      return { reason: `${contract.symbol} is an index, which cannot be held` };
    case 'option': {
      const { symbol, root, expiry, strike, right } = contract;
      const named = modelledRoot({ symbol, root });
      return 'reason' in named ? named : { kind: 'vanilla', ...named, expiry, strike, right };
    }
  }
}

function modelledRoot({ symbol, root }: Omit<Series, 'expiry'>): Omit<Series, 'expiry'> | Unpriced {
  const spec = findOptionSpec(symbol);
  if (!spec) {
    const modelled = listOf(OPTION_SPECS.map((one) => one.symbol));
    return { reason: `options on ${modelled} are modelled, but not on ${symbol}` };
  }
  if (root === undefined) return { symbol };
  if (spec.roots.includes(root)) return { symbol, root };
  return { reason: `${root} is an adjusted contract, whose deliverable is unknown` };
}

function unlistedTerms(name: string): Terms | Unpriced {
  const legs = namedLegsOf(name);
  if (legs && 'legs' in legs) return { reason: 'give each of its options a row of its own' };
  const [root, dates, strikeText, ...style] = name.split(':');
  const named = modelledRoot(splitRoot(root));
  if ('reason' in named) return named;
  const expiries = dates.split('/');
  if (expiries.length > 2 || !expiries.every(isIsoDate)) {
    return { reason: 'the expiry must be a date as YYYY-MM-DD, or two as NEAR/FAR' };
  }
  const match = STRIKE.exec(strikeText);
  if (!match) return { reason: 'the strike must be a number and then C or P, such as 22.5C' };
  const [expiry, strike, right] = [expiries[0], Number(match[1]), match[2] as Right];
  const terms: OptionTerms = { ...named, expiry, strike, right };
  if (expiries.length === 2) return spreadTerms(terms, expiries[1], style.join(':'));
  return strike > 0
    ? styledTerms(terms, style.join(':'))
    : { reason: 'the strike must be above 0' };
}

function spreadTerms(terms: OptionTerms, far: IsoDate, style: string): Terms | Unpriced {
  if (optionSpec(terms.symbol).forward !== 'future')
    return {
      reason: 'options on a spread are on VIX futures only: for two options, add :calendar',
    };
  if (far <= terms.expiry) return { reason: "a spread's nearer expiry must come first" };
  if (style !== '') return { reason: 'an option on a spread cannot be a digital or a barrier' };
  return { ...terms, kind: 'spread', far };
}

function styledTerms(terms: OptionTerms, style: string): Terms | Unpriced {
  if (style === '') return { kind: 'vanilla', ...terms };
  if (style === 'DIGITAL') return { kind: 'digital', ...terms };
  const match = BARRIER.exec(style);
  if (!match || Number(match[3]) === 0) {
    return { reason: 'the style must be digital, or a barrier such as up-out:40 or down-in:12' };
  }
  if (optionSpec(terms.symbol).complex === 'equity') {
    return { reason: `barriers on ${terms.symbol} are not modelled` };
  }
  return {
    kind: 'barrier',
    ...terms,
    direction: match[1] === 'UP' ? 'up' : 'down',
    knock: match[2] === 'IN' ? 'in' : 'out',
    barrier: Number(match[3]),
  };
}
