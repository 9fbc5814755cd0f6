import {
  ES_FUTURE,
  findOptionSpec,
  HEADLINE_PRODUCT,
  listOf,
  SPX_OPTIONS,
  SPY_FUND,
  VIX_OPTIONS,
  VX_FUTURE,
  type Instant,
} from '@vixd/market';
import { familyOf, type Published, type RecordName, type SourceSupply } from '@vixd/records';
import { AGE_SHOWS_MS, groupOf, isReporting } from '@vixd/sources';
import { underlyingOf } from './share.ts';

export type SourceRecord = Published<`source:${string}`>;

/** Some tickers' quotes are known to have stopped, long before their age shows it. */
export interface Outage {
  symbols: string[];
  reason: string;
}

const CURVE: string[] = [VIX_OPTIONS.symbol, VX_FUTURE.symbol];
const EQUITY: string[] = [SPX_OPTIONS.symbol, ES_FUTURE.symbol, SPY_FUND.symbol];

/** Follows the sources' records, and says which quotes none of them is keeping current. */
export class Outages {
  readonly #present = new Map<string, SourceRecord>();
  /** By lease, since a feed that starts again knows nothing of what it sent before. */
  readonly #gone = new Map<string | undefined, SourceRecord>();

  note(source: SourceRecord): void {
    const before = this.#present.get(source.name);
    if (before) this.#gone.set(before.lease, before);
    this.#present.delete(source.name);
    if (isReporting(source)) {
      this.#present.set(source.name, source);
      this.#gone.delete(source.lease);
    } else {
      this.#gone.set(source.lease, source);
    }
  }

  at(now: Instant): Outage[] {
    const present = [...this.#present.values()];
    const supplied = new Set(present.flatMap(({ supplies = [] }) => supplies.map(groupOf)));
    // A feed may be gone for good, so it counts only until its quotes' age speaks for itself.
    for (const [lease, { lastQuoteAt }] of this.#gone) {
      if (!lastQuoteAt || now - Date.parse(lastQuoteAt) > AGE_SHOWS_MS) this.#gone.delete(lease);
    }
    return [
      ...present.flatMap(({ name, supplies = [] }) =>
        outageOf(
          `The source ${name} is interrupted`,
          supplies.filter(({ interrupted }) => interrupted),
        ),
      ),
      ...[...this.#gone.values()].flatMap(({ name, supplies = [] }) =>
        outageOf(
          `The feed that ran ${name} has stopped`,
          supplies.filter((supply) => !supplied.has(groupOf(supply))),
        ),
      ),
    ];
  }
}

function outageOf(cause: string, supplies: SourceSupply[]): Outage[] {
  const symbols = [...new Set(supplies.map(({ symbol }) => symbol))].sort();
  const reason = `${cause}, so quotes of ${listOf(symbols)} are not being updated.`;
  return symbols.length === 0 ? [] : [{ symbols, reason }];
}

/** Why a record is not current. */
export function reasonsFor(name: RecordName, outages: Outage[]): string[] {
  return outages
    .filter(({ symbols }) => symbols.some((symbol) => restsOn(name, symbol)))
    .map(({ reason }) => reason);
}

/** It errs towards yes, and a family that it does not know rests on everything. */
function restsOn(name: RecordName, symbol: string): boolean {
  const family = familyOf(name);
  const member = underlyingOf(name) ?? name.slice(family.length + 1);
  switch (family) {
    case 'curve':
    case 'status':
      return CURVE.includes(symbol);
    case 'equity':
      return EQUITY.includes(symbol);
    case 'etp':
      return [...CURVE, member].includes(symbol);
    case 'smile':
    case 'smiles':
    case 'local-vol':
      return findOptionSpec(member)?.complex === 'equity'
        ? EQUITY.includes(symbol)
        : [...CURVE, member].includes(symbol);
    case 'relative-value':
      return [...CURVE, HEADLINE_PRODUCT, member].includes(symbol);
    case 'slv':
    case 'slv:curve':
    case 'models':
      return [...CURVE, HEADLINE_PRODUCT].includes(symbol);
    case 'handover':
      return false;
    default:
      return true;
  }
}
