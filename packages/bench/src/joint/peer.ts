import { localVolAt } from '@vixd/local-vol';
import type { JointModel, MarketFit, Slice } from '@vixd/records';
import { runQuantLib } from '../quantlib.ts';

export const PEER_PATHS = 32_768;

/** Runs QuantLib's particle pass on VXX's local volatility to the model's horizon, and prices VXX's quotes. */
export function passWithQuantLib(
  fit: MarketFit,
  model: JointModel,
): { ms: number; days: number; slices: Slice[] } {
  const days = daysIn(model.horizon);
  const { localVol, smiles } = fit.VXX;
  const slices = smiles.slices
    .filter(({ t }) => t <= model.horizon)
    .map((slice) => ({ ...slice, quotes: slice.quotes.filter(({ fitted }) => fitted) }));
  const forwardAt = (t: number): number =>
    (smiles.slices.find((slice) => slice.t >= t) ?? slices[0]).forward;
  const { ms, calls } = runQuantLib<{ ms: number; calls: number[][] }>('heston_slv.py', {
    runs: 5,
    paths: PEER_PATHS,
    days,
    variance: model.variance,
    levels: model.levels,
    slabs: localVol.slabs.map((slab) => ({
      to: slab.to,
      vols: model.levels.map((level) => localVolAt(slab, level * forwardAt(slab.to))),
    })),
    slices: slices.map(({ t, forward, quotes }) => ({
      days: daysIn(t),
      strikes: quotes.map(({ strike }) => strike / forward),
    })),
  });
  return { ms, days, slices: slices.map((slice, index) => withCalls(slice, calls[index])) };
}

function daysIn(years: number): number {
  return Math.max(1, Math.round(365 * years));
}

function withCalls(slice: Slice, calls: number[]): Slice {
  const { forward, discount } = slice;
  const quotes = slice.quotes.map((quote, index) => {
    const european = forward * calls[index] + (quote.right === 'P' ? quote.strike - forward : 0);
    return { ...quote, model: discount * european + quote.earlyExercise };
  });
  return { ...slice, quotes };
}
