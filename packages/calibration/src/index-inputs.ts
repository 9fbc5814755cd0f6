import { isWellQuoted, quotesSuffice } from '@vixd/leverage';
import { HEADLINE_PRODUCT, isoTime, type Instant } from '@vixd/market';
import { markStale, verdictOf, withFlaggedInputs, type Verdict } from '@vixd/records';
import type { Surface, SurfaceContext } from './inputs/checked-surfaces.ts';
import { markDelay } from './inputs/delay.ts';
import { isSame, priceOf } from './inputs/flags.ts';
import { isRecent } from './inputs/readings.ts';

/** VXX's records, and the market time that their `t` runs from. */
export type Headline = Surface & { marketTime: Instant };

/** The price that a derived surface starts from, and the verdict on it. */
export interface Start {
  spot: number;
  verdict: Verdict;
  /** The product's own fit, if the price and the forwards are its. */
  own?: Surface;
}

/** There is none for a product that keeps its own fit, or that has no price of any kind. */
export function startOf(
  symbol: string,
  fit: Surface | undefined,
  vxx: Headline,
  context: SurfaceContext,
): Start | undefined {
  const slices = fit?.smiles.slices ?? [];
  if (quotesSuffice(slices, vxx.smiles.slices)) return undefined;
  const hasSmiles = slices.some(isWellQuoted);
  // Old figures must not drag down a product's fresh ones.
  if (hasSmiles && standingOf(vxx, context).status === 'stale') return undefined;
  if (fit?.localVol.spot && (hasSmiles || fit.smiles.status !== 'stale')) {
    return { spot: fit.localVol.spot, verdict: verdictIn(fit.smiles), own: fit };
  }
  const start = priceOfProduct(symbol, context);
  if (!start || !fit || !(symbol in context.ticks.options)) return start;
  const unused = `${symbol}'s own option quotes are not used. ${fit.smiles.reasons[0]}`;
  return { ...start, verdict: { ...start.verdict, notes: [...start.verdict.notes, unused] } };
}

/** VXX's verdict, and whether its fit is of this moment. */
export function standingOf({ smiles, marketTime }: Headline, { ticks }: SurfaceContext): Verdict {
  if (isSameMoment(marketTime, ticks.marketTime)) return smiles;
  return markStale(smiles, `${HEADLINE_PRODUCT}'s last fit is of ${isoTime(marketTime)}.`);
}

export function isSameMoment(a: Instant, b: Instant): boolean {
  return isRecent(a, b) && isRecent(b, a);
}

/** Unknown without the index's move since the last close, or if that move is in doubt. */
export function effectiveLeverageOf(
  symbol: string,
  { checked }: SurfaceContext,
): number | undefined {
  const value = checked.values.find((one) => one.symbol === symbol);
  if (!value || value.indexReturn === null) return undefined;
  if (value.flaggedInputs?.some(({ kind }) => kind === 'future')) return undefined;
  const ratio = value.effectiveLeverage / value.leverage;
  return ratio > 0 && Number.isFinite(ratio) ? value.effectiveLeverage : undefined;
}

/** A fresh and plausible price, or else the fair value, or else the price with its doubts. */
function priceOfProduct(symbol: string, { ticks, checked }: SurfaceContext): Start | undefined {
  const value = checked.values.find((one) => one.symbol === symbol);
  if (!value) return undefined;
  const { marketPrice, fairValue } = value;
  const flagged = checked.flagged.filter(isSame(priceOf(value)));
  const isSound = (): boolean =>
    flagged.length === 0 && isRecent(ticks.etps[symbol].time, ticks.marketTime);
  if (marketPrice && (!fairValue || isSound())) {
    const verdict = withFlaggedInputs(verdictOf([]), flagged);
    return { spot: marketPrice, verdict: markDelay(verdict, [ticks.etps[symbol]], ticks) };
  }
  if (!fairValue) return undefined;
  const notes = [`The surface starts from ${symbol}'s fair value of ${fairValue.toFixed(2)}.`];
  return { spot: fairValue, verdict: { ...verdictIn(value), notes } };
}

function verdictIn({ status, reasons, notes, flaggedInputs, delaySeconds }: Verdict): Verdict {
  return {
    status,
    reasons,
    notes,
    ...(flaggedInputs && { flaggedInputs }),
    ...(delaySeconds && { delaySeconds }),
  };
}
