import { describeDuration, MINUTE_MS, type Calendar } from '@vixd/market';
import type { MarketFit, SurfaceFit } from '@vixd/records';
import { spxMarketOf, type SpxMarket } from './spx-market.ts';

export interface SpxAdmission {
  /** Absent when no joint figure can be given. */
  spx?: SpxMarket;
  /** Why the comparison cannot be `ok`. */
  reasons: string[];
  notes: string[];
}

/** SPX's fit follows VIX's by a few seconds. Further apart, a gap may be only the market's move. */
const SAME_MOMENT_MS = MINUTE_MS / 2;
/** Beyond this, SPX's times to expiry are not VIX's either. */
const FARTHEST_FIT_MS = 5 * MINUTE_MS;
/** Quotes near the money can rest for a while and still be right. */
export const SAME_QUOTES_MS = 2 * MINUTE_MS;

/** Whether SPX's fit may be set beside VIX's, and with what doubts. */
export function admitSpx(fit: MarketFit, calendar: Calendar): SpxAdmission {
  const { marketTime, VIX, SPX } = fit;
  if (!SPX) return { reasons: [], notes: [] };
  const leftOut = (why: string): string[] => [`No model is calibrated to SPX, because ${why}`];
  const { status, reasons: own } = SPX.smiles;
  const apart = Math.abs(SPX.marketTime - marketTime);
  if (status === 'unavailable') return { reasons: [], notes: leftOut('it has no smiles.') };
  if (status === 'stale') return { reasons: leftOut('its smiles are stale.'), notes: [] };
  if (apart > FARTHEST_FIT_MS) {
    return { reasons: leftOut(`its fit is ${describeDuration(apart)} from VIX's.`), notes: [] };
  }
  const spx = spxMarketOf(fit, calendar);
  if (!spx) {
    const why = 'it lacks options from a week to three months, or enough strikes for a swap.';
    return { reasons: [], notes: leftOut(why) };
  }

  const reasons: string[] = [];
  const doubt = (what: string, ms: number, allowed: number): void => {
    if (!(ms > allowed)) return;
    const gap = `SPX's and VIX's ${what} are ${describeDuration(ms)} apart`;
    reasons.push(`${gap}, so the joint figures compare two moments.`);
  };
  doubt('fits', apart, SAME_MOMENT_MS);
  doubt('newest quotes', Math.abs(newestQuote(SPX) - newestQuote(VIX)), SAME_QUOTES_MS);
  const delays = [SPX, VIX].map(({ smiles }) => 1000 * (smiles.delaySeconds ?? 0));
  doubt('delays', Math.abs(delays[0] - delays[1]), SAME_MOMENT_MS);
  if (status === 'degraded') reasons.push(`SPX's smiles are degraded. ${own.at(0) ?? ''}`.trim());
  return { spx, reasons, notes: [] };
}

/** NaN when the smiles do not say. */
function newestQuote({ smiles }: SurfaceFit): number {
  return Math.max(...smiles.slices.map(({ quotedAt }) => Date.parse(quotedAt ?? '')));
}
