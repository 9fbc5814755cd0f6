import {
  DAY_MS,
  hasQuotedRate,
  newYorkDate,
  OLDEST_YIELD_DAYS,
  yieldsInForce,
  type Snapshot,
} from '@vixd/market';
import type { Slice } from '@vixd/records';
import { note, percent, type Finding } from './finding.ts';

/** Longer than any weekend with a holiday. */
const NOTABLE_AGE_MS = 5 * DAY_MS;

/** Where the discount factors come from, if that is not today's quoted rates. */
export function discounting(snapshot: Snapshot, slices: readonly Slice[]): Finding[] {
  const { closes, marketTime, rate } = snapshot;
  const yields = yieldsInForce(snapshot);
  const newest = Math.max(...yields.map(({ time }) => time));
  const findings: Finding[] = [];
  if (yields.length > 0 && newest < marketTime - NOTABLE_AGE_MS) {
    findings.push(note(`The yield curve is that of ${newYorkDate(newest)}.`));
  }
  if (yields.length === 0 && closes.yields) {
    findings.push(
      note(`No yield is of the ${OLDEST_YIELD_DAYS} days up to market time, so none is used.`),
    );
  }
  if (!hasQuotedRate(snapshot) && slices.some(({ discountSource }) => !discountSource)) {
    findings.push(note(`No rate has been quoted, so the configured ${percent(rate, 2)} applies.`));
  }
  return findings;
}
