import { FIT_GROUPS, OPTION_SPECS, splitRoot } from '@vixd/market';
import { familyOf, termsOfSmile, type RecordName } from '@vixd/records';
import type { Subscription } from '@vixd/subscriber';

/** The part of the work that one calibrator answers for. */
export class Share {
  readonly underlyings: string[];
  /** Whether it fits VIX and VXX. That one also has the ticks, the jobs and the status. */
  readonly hasCore: boolean;
  /** Whether other calibrators fit the rest. */
  readonly isSplit: boolean;

  constructor(chosen?: readonly string[]) {
    const all = OPTION_SPECS.map(({ symbol }) => symbol);
    this.underlyings = all.filter((symbol) => chosen?.includes(symbol) ?? true);
    this.hasCore = hasCore(this.underlyings);
    this.isSplit = this.underlyings.length < all.length;
  }

  /** Calibrators of one role stand by for each other. */
  get role(): string {
    return this.hasCore ? 'calibrator' : `calibrator:${this.underlyings.join()}`;
  }

  get handover(): `handover:${string}` {
    return `handover:${this.underlyings.join()}`;
  }

  /** A sentence for each underlying that two calibrators answer for, by their `handover` records. */
  overlaps(records: Subscription): string[] {
    const others = records.names().flatMap((name) => {
      const record = familyOf(name) === 'handover' && records.get(name as 'handover:');
      return record && ['ok', 'degraded'].includes(record.status) && !hasCore(record.underlyings)
        ? record.underlyings
        : [];
    });
    const listed = [...this.underlyings, ...others];
    const twice = new Set(listed.filter((symbol, place) => listed.indexOf(symbol) < place));
    return [...twice].map(
      (symbol) =>
        `More than one calibrator publishes ${symbol}. Give every calibrator a VIXD_UNDERLYINGS, and name ${symbol} in one list only.`,
    );
  }

  owns(name: RecordName): boolean {
    if (familyOf(name) === 'handover') return name === this.handover;
    const symbol = underlyingOf(name);
    return symbol === undefined ? this.hasCore : this.underlyings.includes(symbol);
  }
}

export function hasCore(underlyings: readonly string[]): boolean {
  return FIT_GROUPS.core.some(({ symbol }) => underlyings.includes(symbol));
}

/** Whose options a record is about, if it is about one underlying's. */
export function underlyingOf(name: RecordName): string | undefined {
  const family = familyOf(name);
  if (family === 'smile') return splitRoot(termsOfSmile(name).root).symbol;
  const isOfOne = family === 'smiles' || family === 'local-vol' || family === 'relative-value';
  return isOfOne ? name.slice(family.length + 1) : undefined;
}
