import { createRandom } from '@vixd/numerics';
import { combine, complex, times, type Complex } from '../complex.ts';
import { decayIntegral } from '../decay.ts';
import type { FuturesPaths } from '../etp-simulation.ts';
import { invertMoments, scaledInversion } from '../fourier.ts';
import { priceAffineFuture, type AffineWindow } from '../joint/affine-futures.ts';
import { CORRELATION, scale, type Dynamics, type Search } from '../joint/dynamics.ts';
import { Jumps } from '../joint/jumps.ts';
import { lawOfTransform, type VixLaw } from '../joint/vix-law.ts';
import { windowCells } from '../joint/window.ts';
import type { EtpRequest } from '../model.ts';
import { drawPositive } from '../positive-draw.ts';
import type { ForwardVariance } from '../variance-curve.ts';
import { logMoment, meanOfV, varianceExponent, type Sepp } from './transform.ts';

export const SEPP: Search = {
  ranges: {
    v0: scale(0.1, 1, 10),
    kappa: scale(0.5, 6, 60),
    epsilon: scale(0.3, 3, 20),
    eta: scale(0.3, 5, 100),
    gamma: scale(0.02, 0.5, 10),
    rho: CORRELATION,
  },
  dynamicsOf: (values, curve) => seppDynamics(values as Sepp, curve),
};

/** σ(t) is what makes the expected variance the curve's. */
export function seppDynamics(model: Sepp, curve: ForwardVariance): Dynamics {
  return {
    parameters: model,
    curve,
    vixLaws: (expiries, { isFine }) => expiries.map((t) => vixLaw(model, curve, t, isFine)),
    spxSmiles: (smiles, { isFine }) =>
      smiles.map(({ t, moneyness }) => {
        const count = isFine ? 8 : 2;
        const years = t / count;
        const pieces = Array.from({ length: count }, (_, piece) => {
          const from = piece * years;
          const mean = meanOfV(model, from + lagOfMean(model.kappa, years));
          return { years, sigma: Math.sqrt(curve.mean(from, from + years) / mean) };
        });
        const moment = (u: Complex): Complex => logMoment(model, pieces, u);
        return invertMoments(moment, moneyness, scaledInversion(isFine));
      }),
    futuresPaths: (request) => futuresPaths(model, curve, request),
  };
}

/** When a decay at this speed equals its mean over `years`. */
function lagOfMean(speed: number, years: number): number {
  return -Math.log(decayIntegral(speed, years) / years) / speed;
}

/** The variance of VIX's 30 days is `floor` plus `slope` times v. */
function windowOf(
  model: Sepp,
  curve: ForwardVariance,
  t: number,
): { floor: number; slope: number } {
  let [floor, slope] = [0, 0];
  for (const { lag, share } of windowCells(curve, t, 20)) {
    const weight = share / meanOfV(model, t + lag);
    floor += weight * meanOfV({ ...model, v0: 0 }, lag);
    slope += weight * Math.exp(-model.kappa * lag);
  }
  return { floor, slope };
}

function vixLaw(model: Sepp, curve: ForwardVariance, t: number, isFine: boolean): VixLaw {
  const { floor, slope } = windowOf(model, curve, t);
  return lawOfTransform(
    {
      floor,
      mean: slope * meanOfV(model, t),
      logLaplace: (s) => {
        const { phi, psi } = varianceExponent(model, times(s, complex(-slope)), t);
        return combine(1, phi, model.v0, psi);
      },
    },
    isFine,
  );
}

function futuresPaths(model: Sepp, curve: ForwardVariance, request: EtpRequest): FuturesPaths {
  const { kappa, epsilon, eta, gamma } = model;
  const random = createRandom(request.seed);
  const jumps = new Jumps(gamma, request.paths, random);
  const [v, shocks] = [new Float64Array(request.paths), new Float64Array(request.paths)];
  v.fill(model.v0);
  let now = 0;
  return {
    advanceTo: (t) => {
      const [kept, span] = [Math.exp(-kappa * (t - now)), decayIntegral(kappa, t - now)];
      random.fillNormal(shocks);
      for (let path = 0; path < v.length; path++) {
        const variance = epsilon * epsilon * span * (v[path] * kept + (kappa * span) / 2);
        v[path] = drawPositive(1 + (v[path] - 1) * kept, variance, shocks[path]);
      }
      jumps.until(t, (path, at) => {
        v[path] -= eta * Math.log(random.uniform()) * Math.exp(-kappa * (t - at));
      });
      now = t;
    },
    price: ({ t }, prices) => {
      const { floor, slope } = windowOf(model, curve, t);
      const meanFrom = (v0: number): number => floor + slope * meanOfV({ ...model, v0 }, t - now);
      const exponentAt: AffineWindow['exponentAt'] = (s) => {
        const { phi, psi } = varianceExponent(model, complex(-s * slope), t - now);
        return { constant: phi.re - s * floor, perV: psi.re };
      };
      priceAffineFuture({ meanFrom, exponentAt, usual: 1 }, v, prices);
    },
  };
}
