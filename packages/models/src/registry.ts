import { affine, affineLognormal } from './affine/index.ts';
import { bergomi, FAST_FACTORS, STANDARD_FACTORS } from './bergomi/index.ts';
import type { ComparisonModel } from './model.ts';
import { roughBergomi } from './rough-bergomi/index.ts';
import { smileMap } from './smile-map/index.ts';

function model(
  name: string,
  title: string,
  calibrate: ComparisonModel['calibrate'],
): ComparisonModel {
  return { name, title, calibrate };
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
];
