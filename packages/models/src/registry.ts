import { HESTON, ROUGH_HESTON } from './affine-forward-variance/index.ts';
import { affine, affineLognormal } from './affine/index.ts';
import { bergomiWithSpx, type Procedure } from './bergomi-spx/index.ts';
import { bergomi, FAST_FACTORS, STANDARD_FACTORS } from './bergomi/index.ts';
import { contKokholm } from './cont-kokholm/index.ts';
import { doubleMeanReverting } from './double-mean-reverting/index.ts';
import type { Search } from './joint/dynamics.ts';
import { fitJoint } from './joint/fit.ts';
import type { ComparisonModel } from './model.ts';
import { QUINTIC, TWO_FACTOR_QUINTIC } from './quintic/index.ts';
import { roughBergomi } from './rough-bergomi/index.ts';
import { SEPP } from './sepp/index.ts';
import { smileMap } from './smile-map/index.ts';

function model(
  name: string,
  title: string,
  calibrate: ComparisonModel['calibrate'],
): ComparisonModel {
  return { name, title, calibrate };
}

function joint(search: Search): ComparisonModel['calibrate'] {
  return (market, spx, recall) => fitJoint(search, market, spx, recall);
}

function fromSpx(name: string, title: string, procedure: Procedure): ComparisonModel {
  return { ...model(name, title, bergomiWithSpx(procedure)), needsSpx: true };
}

/** Every model that is compared, in the order in which it is shown. */
export const MODELS: readonly ComparisonModel[] = [
  model('bergomi', 'Bergomi', bergomi('variance', STANDARD_FACTORS)),
  model('bergomi-fast', 'Bergomi, fast factors', bergomi('variance', FAST_FACTORS)),
  model('bergomi-futures', 'Bergomi, on futures', bergomi('future', STANDARD_FACTORS)),
  model('affine-1', 'Affine, one factor', affine(1)),
  model('affine-2', 'Affine, two factors', affine(2)),
  model('affine-lognormal', 'Affine, lognormal', affineLognormal),
  model('smile-map', 'VIX smile as VXX smile', smileMap),
  model('rough-bergomi', 'Rough Bergomi', roughBergomi),
  model('quintic', 'Quintic', joint(QUINTIC)),
  model('quintic-2', 'Quintic, two factors', joint(TWO_FACTOR_QUINTIC)),
  model('sepp', 'Sepp', joint(SEPP)),
  model('cont-kokholm', 'Cont and Kokholm', contKokholm),
  model('double-mean-reverting', 'Double mean-reverting', doubleMeanReverting()),
  model('double-lognormal', 'Double lognormal', doubleMeanReverting(1)),
  model('double-heston', 'Double Heston', doubleMeanReverting(0.5)),
  model('heston', 'Heston', joint(HESTON)),
  model('rough-heston', 'Rough Heston', joint(ROUGH_HESTON)),
  fromSpx('bergomi-spx', 'Bergomi, from SPX', { isCurveFixed: true }),
  fromSpx('bergomi-spx-flat', 'Bergomi, from SPX, flat', { isCurveFixed: true, isFlat: true }),
  fromSpx('bergomi-joint', 'Bergomi, joint', { isCurveFixed: false }),
];
