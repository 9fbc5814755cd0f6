import type { ModelCurve } from '@vixd/records';
import { exactly, type CalibratedModel, type ComparisonModel } from '../model.ts';
import { simulateEtp } from '../etp-simulation.ts';
import { lognormalTimeValue } from '../time-value.ts';
import type { Holding, VixMarket, VixSmile } from '../vix-market.ts';
import { fitAffine, gaussianFactor, limitRemarks, varianceFactor } from './calibration.ts';
import { firstOrderEtp, lognormalEtpVariance } from './expansions.ts';
import { fourierTimeValues } from './fourier.ts';
import { AffinePaths } from './paths.ts';
import { affineFuture, type AffineModel } from './transform.ts';

const STARTS = [
  { kappa: 5, omega: 2 },
  { kappa: 14, omega: 8 },
  { kappa: 35, omega: 5 },
];

/** The expansions are shown once a week. */
const HOLDINGS_PER_POINT = 5;

/** Grasselli and Wagalath's model, with any number of square-root factors. */
export function affine(count: number): ComparisonModel['calibrate'] {
  return (market, _, recall) => {
    const variance = market.smiles[0].atmVol ** 2 / count;
    // Each further factor starts slower and tamer, so that no two are alike.
    const starts = STARTS.map(({ kappa, omega }) =>
      Array.from({ length: count }, (_, rank) =>
        varianceFactor({ variance, kappa: kappa / 3 ** rank, omega: omega / 6 ** rank }),
      ),
    );
    const model = fitAffine(market, starts, recall);
    return {
      ...closedForms(model),
      curves: count === 1 ? expansionCurves(model, market.holdings) : [],
      remarks: limitRemarks(model),
      etpSmiles: (request) =>
        simulateEtp(new AffinePaths(model, request), market.holdings, request),
    };
  };
}

/** Their lognormal approximation. Its smiles are flat, so it is fitted at the money. */
export function affineLognormal(market: VixMarket): CalibratedModel {
  const smiles = market.smiles.map(atTheMoney);
  const model = fitAffine({ ...market, smiles }, [[gaussianFactor(smiles[0].atmVol)]]);
  return {
    ...closedForms(model),
    curves: [],
    remarks: ['Its smiles are flat, so it is fitted at the money only.'],
    etpSmiles: (request) =>
      request.smiles.map(({ t, moneyness }) => {
        const variance = lognormalEtpVariance(model.factors[0], market.holdings, t);
        return moneyness.map((strike) => exactly(lognormalTimeValue(strike, variance)));
      }),
  };
}

function atTheMoney(smile: VixSmile): VixSmile {
  const timeValue = lognormalTimeValue(1, smile.atmVol ** 2 * smile.t);
  const quote = { moneyness: 1, timeValue, tolerance: 0.002 * timeValue, fittedVol: smile.atmVol };
  return { ...smile, quotes: [quote] };
}

function closedForms(
  model: AffineModel,
): Pick<CalibratedModel, 'parameters' | 'future' | 'vixSmile'> {
  const { drift, factors } = model;
  const parameters: Record<string, number> = { drift };
  factors.forEach((factor, index) => {
    const suffix = factors.length === 1 ? '' : String(index + 1);
    for (const [name, value] of Object.entries({ ...factor })) parameters[name + suffix] = value;
  });
  return {
    parameters,
    future: ({ t }) => affineFuture(model, t),
    vixSmile: ({ t }, moneyness) => fourierTimeValues(model, t, moneyness),
  };
}

/** Where the expansion has broken down, there is no point. */
function expansionCurves(model: AffineModel, holdings: Holding[]): ModelCurve[] {
  const points = holdings
    .filter((_, index) => index % HOLDINGS_PER_POINT === 0)
    .map(({ from, legs }) => ({ t: from, ...firstOrderEtp(model, legs, from) }))
    .filter(({ variance, skew }) => variance > 0 && Math.abs(skew) <= 1);
  return [
    {
      name: 'firstOrderVol',
      title: "VXX's instantaneous volatility, to first order in omega",
      points: points.map(({ t, variance }) => ({ t, value: Math.sqrt(variance) })),
    },
    {
      name: 'firstOrderSkew',
      title: "VXX's correlation with its variance, to first order in omega",
      points: points.map(({ t, skew }) => ({ t, value: skew })),
    },
  ];
}
