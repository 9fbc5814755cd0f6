import { gaussLegendre, leastSquares } from '@vixd/numerics';
import type { ModelCurve } from '@vixd/records';
import { exactly, type CalibratedModel, type Refusal } from '../model.ts';
import { lognormalTimeValue } from '../time-value.ts';
import { holdingsBetween, type Future, type Holding, type VixMarket } from '../vix-market.ts';
import { futureVol, logVixVariance, roughFuture, varianceOptionPrice } from './formulas.ts';
import type { Roughness } from './formulas.ts';
import { varianceStrip } from './variance-strip.ts';

type Strip = Future & { varianceSwap: number };

const HURST = { lowest: 0.01, highest: 0.5 };

/**
 * Rough Bergomi in Gatheral's lognormal approximation. The strips of VIX options give the forward
 * variances, and H and η are fitted to how far the futures lie below their roots.
 */
export function roughBergomi({ smiles, holdings }: VixMarket): CalibratedModel | Refusal {
  if (smiles.length < 2) return { refusal: 'H and eta need options on two monthly futures.' };
  const strips = smiles.map((smile) => ({ ...smile, varianceSwap: varianceStrip(smile) }));
  const roughness = fitRoughness(strips);
  const flatSmile = (variance: number, moneyness: readonly number[]): number[] =>
    moneyness.map((strike) => lognormalTimeValue(strike, variance));
  const isBounded = roughness.hurst === HURST.lowest || roughness.hurst === HURST.highest;
  return {
    parameters: { ...roughness },
    curves: stripCurves(strips),
    remarks: [
      'Its smiles are flat, at the level that gives the variance of each future.',
      ...(isBounded ? [`H stopped at its bound of ${roughness.hurst}.`] : []),
    ],
    future: ({ expiry, t }) => {
      const strip = strips.find((candidate) => candidate.expiry === expiry);
      return strip && roughFuture(roughness, t, strip.varianceSwap);
    },
    vixSmile: ({ t }, moneyness) => flatSmile(logVixVariance(roughness, t), moneyness),
    etpSmiles: (request) =>
      request.smiles.map(({ t, moneyness }) =>
        flatSmile(etpVariance(roughness, holdings, t), moneyness).map(exactly),
      ),
  };
}

/** The search is over η√(2H), which stays finite as H goes to zero. */
function fitRoughness(strips: Strip[]): Roughness {
  const roughnessOf = ([hurst, size]: Float64Array): Roughness => ({
    hurst,
    eta: size / Math.sqrt(2 * hurst),
  });
  const { parameters } = leastSquares({
    residuals: (values) =>
      strips.map(({ t, forward, varianceSwap }) =>
        Math.log(roughFuture(roughnessOf(values), t, varianceSwap) / forward),
      ),
    start: [0.1, 0.8],
    lower: [HURST.lowest, 0.01],
    upper: [HURST.highest, 20],
  });
  return roughnessOf(parameters);
}

/** One shock moves every future. With shares of value frozen at today's, the ETP is lognormal. */
function etpVariance(roughness: Roughness, holdings: Holding[], t: number): number {
  const { nodes, weights } = gaussLegendre(2);
  let variance = 0;
  for (const { from, to, legs } of holdingsBetween(holdings, 0, t)) {
    const value = legs.reduce((sum, leg) => sum + leg.weight * leg.forward, 0);
    nodes.forEach((node, i) => {
      const at = from + ((to - from) * (node + 1)) / 2;
      const risk = legs.reduce(
        (sum, leg) => sum + leg.weight * leg.forward * futureVol(roughness, leg.t - at),
        0,
      );
      variance += (weights[i] / 2) * (to - from) * (risk / value) ** 2;
    });
  }
  return variance;
}

function stripCurves(strips: Strip[]): ModelCurve[] {
  return [
    {
      name: 'logSwapVol',
      title: 'Forward variance swap level, in VIX points',
      points: strips.map(({ t, varianceSwap }) => ({ t, value: Math.sqrt(varianceSwap) })),
    },
    {
      name: 'varianceCall',
      title: 'Call on VIX squared, struck at its mean, in squared points',
      points: strips.map(({ t, forward, varianceSwap }) => {
        const swaps = { varianceSwap, volatilitySwap: forward };
        return { t, value: varianceOptionPrice({ ...swaps, strike: varianceSwap, right: 'C' }) };
      }),
    },
  ];
}
