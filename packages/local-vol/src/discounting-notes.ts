import {
  DAY_MS,
  hasQuotedRate,
  newYorkDate,
  OLDEST_YIELD_DAYS,
  yieldsInForce,
  type Snapshot,
} from '@vixd/market';
import type { Slice } from '@vixd/records';
import { grave, note, percent, type Finding } from './finding.ts';

/** Longer than any weekend with a holiday. */
const NOTABLE_AGE_MS = 5 * DAY_MS;
/** In years. From here on, each point of interest that is left out moves a volatility by 1% of itself. */
const RATE_TELLS = 1;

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
  const assumed = hasQuotedRate(snapshot) ? [] : slices.filter((one) => !one.discountSource);
  if (assumed.length > 0) {
    findings.push(note(`No rate has been quoted, so the configured ${percent(rate, 2)} applies.`));
  }
  const far = assumed.filter(({ t }) => t > RATE_TELLS).map(({ expiry }) => expiry);
  if (rate === 0 && far.length > 0) {
    findings.push(
      grave(
        'With no rate, the volatilities beyond a year are unreliable. Give a rate or yields.',
        far,
      ),
    );
  }
  return findings;
}
