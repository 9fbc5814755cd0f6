import type { FlaggedInput } from '@vixd/records';

export type InputName = Pick<FlaggedInput, 'kind' | 'symbol' | 'expiry'>;

/** `the VX 2025-06-18 future`. */
export function nameOf({ kind, symbol, expiry }: InputName): string {
  if (kind === 'index') return `the ${symbol} index`;
  if (kind === 'future') return `the ${symbol} ${expiry} future`;
  return kind === 'options' ? `the ${symbol} ${expiry} options` : `${symbol}'s price`;
}

export function flag(
  { kind, symbol, expiry }: InputName,
  status: FlaggedInput['status'],
  sentence: string,
): FlaggedInput {
  return { kind, symbol, expiry, status, reason: sentence[0].toUpperCase() + sentence.slice(1) };
}

export function priceOf({ symbol }: { symbol: string }): InputName {
  return { kind: 'etp', symbol, expiry: null };
}

export function isSame(a: InputName): (b: InputName) => boolean {
  return (b) => a.expiry === b.expiry && a.kind === b.kind && a.symbol === b.symbol;
}

/** An input that is flagged for several reasons keeps the first. */
export function firstOfEach(flags: readonly FlaggedInput[]): FlaggedInput[] {
  return flags.filter((one, position) => flags.findIndex(isSame(one)) === position);
}
