import { describeDuration, listOf } from '@vixd/market';
import { markStale, unavailable, verdictOf, type SourceState, type Verdict } from '@vixd/records';

/** A source's state in the words of a record. Many options never quote, so that is only a note. */
export function verdictOnSource(source: SourceState): Verdict {
  const { name, state, reason, groups, notices, vendorDelaySeconds } = source;
  if (state === 'connecting') return unavailable(`The source ${name} is connecting.`);
  if (state !== 'connected') {
    const outlook = state === 'refused' ? 'has stopped until vixd is restarted' : 'is reconnecting';
    return markStale(verdictOf([], notices), `The source ${name} ${outlook}: ${reason}`);
  }
  const mute = groups.filter(({ listed, quoted }) => listed > 0 && quoted === 0);
  const unlisted = groups.filter(({ listed }) => listed === 0);
  const named = (some: typeof groups): string => listOf(some.map((group) => group.name));
  const delay = describeDuration(1000 * vendorDelaySeconds);
  return verdictOf(
    [
      ...(vendorDelaySeconds > 0 ? [`The quotes from ${name} are delayed by ${delay}.`] : []),
      ...(mute.length > 0 ? [`No quote has come from ${name} for: ${named(mute)}.`] : []),
    ],
    [...notices, ...(unlisted.length > 0 ? [`Not listed by ${name}: ${named(unlisted)}.`] : [])],
  );
}

/** False for the last word of a feed that died, which its readers have marked for a lost lease. */
export function isReporting(record: SourceState & Verdict): boolean {
  return record.reasons.length === verdictOnSource(record).reasons.length;
}
