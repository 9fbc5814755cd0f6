import {
  quoteKey,
  type JointSlice,
  type MarketFit,
  type Slice,
  type Slv,
  type SlvCurve,
} from '@vixd/records';

/** A refit is due when this share of either market's quotes has moved away from the model. */
const MOST_LOST = 0.05;

/** Forwards may move this much, as a share, before the model's are out of date. */
const MOST_FORWARD_MOVE = 0.005;

/**
 * Whether a joint fit still describes the market: the same expiries, nearly the same forwards, and
 * its volatilities inside today's bid and ask wherever they were inside then. It simulates nothing.
 */
export function stillFits(slv: Slv | SlvCurve, fit: MarketFit): boolean {
  const { model } = slv;
  if (model === null) return false;
  const monthlies = new Set(model.futures.map(({ expiry }) => expiry));
  const within = (slices: Slice[]): Slice[] =>
    slices.filter(({ t, quotes }) => t <= model.horizon && quotes.some(({ fitted }) => fitted));
  const vix = within(fit.VIX.smiles.slices).filter(({ expiry }) => monthlies.has(expiry));
  const vxx = within(fit.VXX.smiles.slices);
  return marketHolds(slv.VIX.slices, vix) && marketHolds(slv.VXX.slices, vxx);
}

function marketHolds(fitted: JointSlice[], current: Slice[]): boolean {
  if (fitted.length !== current.length) return false;
  let [compared, lost] = [0, 0];
  for (const [index, then] of fitted.entries()) {
    const { expiry, forward, quotes } = current[index];
    if (expiry !== then.expiry || Math.abs(forward / then.forward - 1) > MOST_FORWARD_MOVE)
      return false;
    const latest = new Map(quotes.map((quote) => [quoteKey(quote), quote]));
    for (const before of then.quotes) {
      const { fitted: wasFitted, modelVol, bidVol, askVol } = before;
      const quote = latest.get(quoteKey(before));
      if (!wasFitted || !quote || !isBetween(modelVol, bidVol, askVol)) continue;
      compared++;
      if (!isBetween(modelVol, quote.bidVol, quote.askVol)) lost++;
    }
  }
  return lost <= MOST_LOST * compared;
}

function isBetween(vol: number | null, bidVol: number | null, askVol: number | null): boolean {
  return vol !== null && vol >= (bidVol ?? 0) && vol <= (askVol ?? Infinity);
}
