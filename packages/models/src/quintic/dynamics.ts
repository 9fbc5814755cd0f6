/**
 * Abi Jaber, Illand and Li's quintic model (2022), and Abi Jaber and Li's with two factors (2025):
 *
 *   dS / S = σ dB,    σ(t) = √ξ(t) p(Z) / √E[p(Z)²],    Z = θ X + (1 - θ) Y,
 *
 * where X and Y revert to zero with the same unit noise W, and B has correlation ρ with W.
 */
import { gaussHermite, normalPdf, type QuadratureRule } from '@vixd/numerics';
import { covarianceOver, loadings, rotate, varianceAlong } from '../bergomi/factors.ts';
import type { Pair, TwoFactors } from '../bergomi/factors.ts';
import { decayIntegral } from '../decay.ts';
import type { Dynamics } from '../joint/dynamics.ts';
import { simulateSpx, type VolatilityPaths } from '../joint/spx-simulation.ts';
import { lawOfOutcomes, type VixLaw } from '../joint/vix-law.ts';
import { windowCells } from '../joint/window.ts';
import { TwoFactorPaths, type FactorFuture } from '../two-factor-paths.ts';
import type { ForwardVariance } from '../variance-curve.ts';
import { meanWithNoise, squared, valueOf } from './polynomial.ts';

export interface Quintic {
  lambdaX: number;
  lambdaY: number;
  theta: number;
  rho: number;
  /** Of p, from the constant up. */
  alphas: number[];
}

/** VIX² is a polynomial in the factors at its expiry, and so is each cell's part of it. */
interface Settlement {
  cells: (Pair & { polynomial: number[] })[];
  direction: Pair;
}

export function quinticDynamics(
  model: Quintic,
  curve: ForwardVariance,
): Omit<Dynamics, 'parameters'> {
  return {
    curve,
    vixLaws: (times, { isFine }) => times.map((t) => vixLaw(model, curve, t, isFine)),
    spxSmiles: (smiles, { noise }) =>
      simulateSpx(volatilityPaths(model, curve, noise.paths), smiles, noise),
    futuresPaths: (request) =>
      new TwoFactorPaths(factorsOf(model), ({ t }, at) => futureAt(model, curve, t, at), request),
  };
}

/** Bergomi's factors are these when they share their noise. */
export function factorsOf({ lambdaX, lambdaY, theta }: Omit<Quintic, 'alphas'>): TwoFactors {
  return { nu: 1, theta: 1 - theta, k1: lambdaX, k2: lambdaY, rho12: 1 };
}

export function varianceOfZ(factors: TwoFactors, years: number): number {
  return varianceAlong(loadings(factors, 0), covarianceOver(factors, years));
}

function settlementOf(
  model: Quintic,
  curve: ForwardVariance,
  t: number,
  count: number,
): Settlement {
  const factors = factorsOf(model);
  const square = squared(model.alphas);
  const direction = { x: 0, y: 0 };
  const cells = windowCells(curve, t, count).map(({ lag, share }) => {
    const { x, y } = loadings(factors, lag);
    const [mean] = meanWithNoise(square, varianceOfZ(factors, t + lag));
    const given = meanWithNoise(square, varianceOfZ(factors, lag));
    direction.x += share * x;
    direction.y += share * y;
    return { x, y, polynomial: given.map((coefficient) => (coefficient * share) / mean) };
  });
  return { cells, direction };
}

function varianceAt({ cells }: Settlement, x: number, y: number): number {
  let sum = 0;
  for (const cell of cells) sum += valueOf(cell.polynomial, cell.x * x + cell.y * y);
  return sum;
}

/** The factors' noise over `years`, on a rule along the settlement's slope and a short one across. */
function nodesOf(
  model: Quintic,
  { direction }: Settlement,
  years: number,
  rules: { along: QuadratureRule; across: number },
): (Pair & { weight: number })[] {
  const { along, across } = rotate(direction, covarianceOver(factorsOf(model), years));
  const [first, second] = [rules.along, gaussHermite(model.theta === 1 ? 1 : rules.across)];
  const nodes = [];
  for (let i = 0; i < first.nodes.length; i++) {
    for (let j = 0; j < second.nodes.length; j++) {
      const [u, v] = [first.nodes[i], second.nodes[j]];
      const weight = first.weights[i] * second.weights[j];
      nodes.push({ x: u * along.x + v * across.x, y: u * along.y + v * across.y, weight });
    }
  }
  return nodes;
}

/** Even spacing suits a payoff with a kink better than Gauss's nodes do. */
function evenRule(count: number): QuadratureRule {
  const spacing = 12 / count;
  const nodes = Float64Array.from({ length: count }, (_, node) => spacing * (node + 0.5) - 6);
  return { nodes, weights: nodes.map((node) => spacing * normalPdf(node)) };
}

const RULES = {
  coarse: { cells: 6, along: evenRule(60), across: 3 },
  fine: { cells: 20, along: evenRule(300), across: 7 },
};

function vixLaw(model: Quintic, curve: ForwardVariance, t: number, isFine: boolean): VixLaw {
  const rules = isFine ? RULES.fine : RULES.coarse;
  const settlement = settlementOf(model, curve, t, rules.cells);
  const nodes = nodesOf(model, settlement, t, rules);
  return lawOfOutcomes({
    variances: new Float64Array(nodes.map(({ x, y }) => varianceAt(settlement, x, y))),
    weights: new Float64Array(nodes.map(({ weight }) => weight)),
  });
}

function futureAt(model: Quintic, curve: ForwardVariance, t: number, at: number): FactorFuture {
  const settlement = settlementOf(model, curve, t, RULES.coarse.cells);
  const nodes = nodesOf(model, settlement, t - at, { along: gaussHermite(10), across: 2 });
  const priceAt = (mean: Pair): number => {
    let price = 0;
    for (const { x, y, weight } of nodes) {
      price += weight * Math.sqrt(varianceAt(settlement, mean.x + x, mean.y + y));
    }
    return 100 * price;
  };
  return { direction: settlement.direction, priceAt };
}

function volatilityPaths(model: Quintic, curve: ForwardVariance, paths: number): VolatilityPaths {
  const { lambdaX, lambdaY, theta, rho } = model;
  const [a0, a1, a2, a3, a4, a5] = model.alphas;
  const square = squared(model.alphas);
  // Each factor is held times its weight. Their covariance is the steps' own, so ξ is met exactly.
  const [x, y] = [new Float64Array(paths), new Float64Array(paths)];
  let [xx, xy, yy] = [0, 0, 0];
  return {
    correlations: [rho],
    advance: ({ from, to }, [shocks], vols) => {
      const size = Math.sqrt(curve.mean(from, to) / meanWithNoise(square, xx + 2 * xy + yy)[0]);
      const [keptX, keptY] = [Math.exp(-lambdaX * (to - from)), Math.exp(-lambdaY * (to - from))];
      const moveX = theta * Math.sqrt(decayIntegral(2 * lambdaX, to - from));
      const moveY = (1 - theta) * Math.sqrt(decayIntegral(2 * lambdaY, to - from));
      for (let path = 0; path < paths; path++) {
        const z = x[path] + y[path];
        vols[path] = size * (a0 + z * (a1 + z * (a2 + z * (a3 + z * (a4 + z * a5)))));
        x[path] = keptX * x[path] + moveX * shocks[path];
        y[path] = keptY * y[path] + moveY * shocks[path];
      }
      xx = keptX * keptX * xx + moveX * moveX;
      xy = keptX * keptY * xy + moveX * moveY;
      yy = keptY * keptY * yy + moveY * moveY;
    },
  };
}
