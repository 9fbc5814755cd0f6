import {
  MINI_FUTURE,
  OPTION_SPECS,
  stockClose,
  VIX_OPTIONS,
  VX_FUTURE,
  VXX_OPTIONS,
  type OptionSpec,
} from './contract-table.ts';
import { isStandardExpiry } from './standard-expiry.ts';
import type { Instant, IsoDate } from './time.ts';

const CORE_SPECS = [VIX_OPTIONS, VXX_OPTIONS];

/** The underlyings that are fitted together. No group waits for another. */
export const FIT_GROUPS = {
  core: CORE_SPECS,
  products: OPTION_SPECS.filter(
    (spec) => spec.complex === 'volatility' && !CORE_SPECS.includes(spec),
  ),
  equity: OPTION_SPECS.filter(({ complex }) => complex === 'equity'),
};
export type FitGroup = keyof typeof FIT_GROUPS;

const SPEC_BY_SYMBOL = new Map(OPTION_SPECS.map((spec) => [spec.symbol, spec]));
const SPEC_BY_ROOT = new Map(
  OPTION_SPECS.flatMap((spec) => spec.roots.map((root) => [root, spec])),
);
const SYMBOL_BY_ALIAS = new Map(
  OPTION_SPECS.flatMap(({ symbol, aliases = [] }) => aliases.map((alias) => [alias, symbol])),
);

export function findOptionSpec(symbol: string): OptionSpec | undefined {
  return SPEC_BY_SYMBOL.get(symbol);
}

/** For a symbol that was checked where it came in. There are no default terms to fall back on. */
export function optionSpec(symbol: string): OptionSpec {
  const spec = findOptionSpec(symbol);
  if (!spec) throw new Error(`The table of terms has no options on ${symbol}.`);
  return spec;
}

export function findFutureSpec(symbol: string): typeof VX_FUTURE | typeof MINI_FUTURE | undefined {
  return [VX_FUTURE, MINI_FUTURE].find((future) => future.symbol === symbol);
}

export function withoutAlias(root: string): string {
  return SYMBOL_BY_ALIAS.get(root) ?? root;
}

/** The underlying of an option root, and the root itself where it names a different contract. */
export function splitRoot(name: string): { symbol: string; root?: string } {
  const root = withoutAlias(name);
  const listed = SPEC_BY_ROOT.get(root);
  // A trailing digit marks a contract adjusted for a split.
  const symbol = listed?.symbol ?? root.replace(/(?<=[A-Z])\d$/, '');
  return symbol === root ? { symbol } : { symbol, root };
}

/**
 * The underlying and the root of an option that has only one name. SPXW is a root of SPX's, and
 * the standard root has one date a month, so on any other SPX means SPXW.
 */
export function listedAs(name: string, expiry: IsoDate): { symbol: string; root: string } {
  const spec = SPEC_BY_ROOT.get(name);
  if (!spec) return { symbol: name, root: name };
  const isWeekly = spec.roots.length > 1 && !isStandardExpiry(expiry);
  return { symbol: spec.symbol, root: isWeekly ? spec.roots[1] : name };
}

/** When a future or an option settles. One that is not in the table lasts until 16:00. */
export function settlementTime(symbol: string, expiry: IsoDate, root?: string): Instant {
  const spec = findOptionSpec(symbol) ?? findFutureSpec(symbol);
  return spec ? spec.settlesAt(expiry, root) : stockClose(expiry);
}
