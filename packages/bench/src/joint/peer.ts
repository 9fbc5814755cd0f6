import { localVolAt } from '@vixd/local-vol';
import type { JointModel, MarketFit, Slice } from '@vixd/records';
import { runQuantLib } from '../quantlib.ts';

export const PEER_PATHS = 32_768;
export const PEER_DAYS = 182;

/** Runs QuantLib's particle pass on VXX's local volatility, and prices VXX's quotes under it. */
export function passWithQuantLib(
  fit: MarketFit,
  model: JointModel,
): { ms: number; slices: Slice[] } {
  const { localVol, smiles } = fit.VXX;
  const slices = smiles.slices
    .filter(({ t }) => t <= model.horizon)
    .map((slice) => ({ ...slice, quotes: slice.quotes.filter(({ fitted }) => fitted) }));
  const forwardAt = (t: number): number =>
    (smiles.slices.find((slice) => slice.t >= t) ?? slices[0]).forward;
  const { ms, calls } = runQuantLib<{ ms: number; calls: number[][] }>('heston_slv.py', {
    runs: 3,
    paths: PEER_PATHS,
    days: PEER_DAYS,
    variance: model.variance,
    levels: model.levels,
    slabs: localVol.slabs.map((slab) => ({
      to: slab.to,
      vols: model.levels.map((level) => localVolAt(slab, level * forwardAt(slab.to))),
    })),
    slices: slices.map(({ t, forward, quotes }) => ({
      days: Math.max(1, Math.round(365 * t)),
      strikes: quotes.map(({ strike }) => strike / forward),
    })),
  });
  return { ms, slices: slices.map((slice, index) => withCalls(slice, calls[index])) };
}

function withCalls(slice: Slice, calls: number[]): Slice {
  const { forward, discount } = slice;
  const quotes = slice.quotes.map((quote, index) => {
    const european = forward * calls[index] + (quote.right === 'P' ? quote.strike - forward : 0);
    return { ...quote, model: discount * european + quote.earlyExercise };
  });
  return { ...slice, quotes };
}
