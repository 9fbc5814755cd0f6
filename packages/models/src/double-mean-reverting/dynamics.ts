import type { Dynamics, Effort } from '../joint/dynamics.ts';
import { simulateSpx } from '../joint/spx-simulation.ts';
import { lawOfOutcomes, type VixLaw } from '../joint/vix-law.ts';
import { VIX_WINDOW } from '../vix-market.ts';
import { futuresPaths } from './futures.ts';
import { meanVariance, Variances, type DoubleMeanReverting } from './variances.ts';

export function doubleMeanRevertingDynamics(model: DoubleMeanReverting): Dynamics {
  const { z1, z2, rho1, rho2 } = model;
  return {
    parameters: model,
    curve: { mean: (from, to) => meanVariance(model, from, to)(z1, z2) },
    futuresPaths: (request) => futuresPaths(model, request),
    vixLaws: (times, effort) => vixLaws(model, times, effort),
    spxSmiles: (smiles, { noise, isFine }) => {
      const variances = new Variances(model, noise.paths, isFine);
      return simulateSpx(
        {
          correlations: [rho1, rho2],
          advance: ({ from, to }, shocks, vols) => variances.advance(to - from, shocks, vols),
        },
        smiles,
        noise,
      );
    },
  };
}

function vixLaws(
  model: DoubleMeanReverting,
  times: readonly number[],
  { noise, isFine }: Effort,
): VixLaw[] {
  const steps = noise.stepsThrough(times);
  const [first, second] = [noise.shocks(steps, 0), noise.shocks(steps, 1)];
  const variances = new Variances(model, noise.paths, isFine);
  const window = meanVariance(model, 0, VIX_WINDOW);
  let next = 0;
  return times.map((t) => {
    for (; next < steps.length && steps[next].to <= t; next++) {
      variances.advance(steps[next].to - steps[next].from, [first[next], second[next]]);
    }
    const { fast, slow } = variances;
    return lawOfOutcomes({ variances: fast.map((value, path) => window(value, slow[path])) });
  });
}
