import { describeDuration } from '@vixd/market';
import {
  markDegraded,
  markStale,
  type FlaggedInput,
  type InputStanding,
  type Verdict,
} from './envelope.ts';

/** The same figures, no better than these inputs. An old one makes them stale if `isEssential`. */
export function withFlaggedInputs<T extends Verdict>(
  record: T,
  flagged: readonly FlaggedInput[],
  isEssential: (input: FlaggedInput) => boolean = () => true,
): T {
  if (flagged.length === 0) return record;
  const all = [...(record.flaggedInputs ?? []), ...flagged];
  const distinct = new Map(all.map((one) => [JSON.stringify(one), one]));
  // The inputs' reasons come first, since the record's own often follow from them.
  const reasons = [...new Set([...flagged.map(reasonOf), ...record.reasons])];
  const marked = { ...record, reasons, flaggedInputs: [...distinct.values()] };
  const gone = flagged.filter((input) => input.status === 'stale' && isEssential(input));
  return gone.length > 0
    ? markStale(marked, ...gone.map(reasonOf))
    : markDegraded(marked, ...reasons);
}

/** The same figures, as delayed as the most delayed of these records or quotes. */
export function withDelayOf<T extends InputStanding>(
  record: T,
  inputs: readonly (InputStanding | undefined)[],
): T {
  let delaySeconds = record.delaySeconds ?? 0;
  for (const input of inputs) delaySeconds = Math.max(delaySeconds, input?.delaySeconds ?? 0);
  return delaySeconds > 0 ? { ...record, delaySeconds } : record;
}

/** The same figures, from a live feed that runs so far behind the wall clock. */
export function markBehind<T extends Verdict>(record: T, behindSeconds: number | undefined): T {
  if (behindSeconds === undefined) return record;
  return markDegraded({ ...record, behindSeconds }, behindReason(behindSeconds));
}

function behindReason(behindSeconds: number): string {
  return `The feed runs ${describeDuration(1000 * behindSeconds)} behind the wall clock.`;
}

/** The reasons that are about the whole record, and not one of its inputs. */
export function ownReasons({
  reasons,
  flaggedInputs = [],
  behindSeconds,
}: InputStanding & Pick<Verdict, 'reasons'>): string[] {
  const ofInputs = flaggedInputs.map(reasonOf);
  if (behindSeconds !== undefined) ofInputs.push(behindReason(behindSeconds));
  return reasons.filter((reason) => !ofInputs.includes(reason));
}

function reasonOf({ reason }: FlaggedInput): string {
  return reason;
}
