import { listOf } from '@vixd/market';
import { leastSquares } from '@vixd/numerics';
import { simulateEtp } from '../etp-simulation.ts';
import type { CalibratedModel } from '../model.ts';
import { Recall, type Found } from '../recall.ts';
import { softened } from '../residuals.ts';
import type { SpxMarket } from '../spx-market.ts';
import { levelAt } from '../variance-curve.ts';
import { nearestInTime, type VixMarket } from '../vix-market.ts';
import { CurveMoves } from './curve-moves.ts';
import type { Dynamics, Effort, Search } from './dynamics.ts';
import { Noise } from './noise.ts';
import { spaceOf } from './space.ts';
import { spxTargets, vixTargets, volsOf } from './targets.ts';

/**
 * A miss of one unit costs the same in each market, whatever its number of quotes. VIX's volatility
 * is about six times SPX's, and so is its unit. A future's is a share of its price.
 */
export const UNITS = { SPX: 0.0025, VIX: 0.015, future: 0.01 };
/** Keeps a factor on the curve at 1 when no quote decides it. */
const PULL_TO_CURVE = 0.1;
const LARGEST_LOG_FACTOR = 1.5;
const STAGES = {
  searching: { tolerance: 5e-3, maxIterations: 16 },
  correcting: { tolerance: 1e-2, maxIterations: 4 },
  refining: { tolerance: 2e-2, maxIterations: 2 },
  measuring: { maxIterations: 0 },
};

/** SPX's and VIX's volatilities at the targets, and the logarithms of the futures. */
type Figures = Record<keyof typeof UNITS, number[]>;
const MARKETS = ['SPX', 'VIX', 'future'] as const;
type Efforts = Record<'fewPaths' | 'manyPaths' | 'fine' | 'published', Effort>;

const effortsByMarket = new WeakMap<VixMarket, Efforts>();

/** The models of one comparison share their draws. Those that are published are fresh to the fit. */
function effortsOf(market: VixMarket): Efforts {
  const efforts = effortsByMarket.get(market) ?? {
    fewPaths: { isFine: false, noise: new Noise({ paths: 512, steps: 32, seed: 1 }) },
    manyPaths: { isFine: false, noise: new Noise({ paths: 2048, steps: 32, seed: 1 }) },
    fine: { isFine: true, noise: new Noise({ paths: 8192, steps: 128, seed: 2 }) },
    published: { isFine: true, noise: new Noise({ paths: 8192, steps: 128, seed: 3 }) },
  };
  effortsByMarket.set(market, efforts);
  return efforts;
}

/**
 * Calibrates a model to VIX, and to SPX if there is one. The search prices coarsely. It is then
 * told how far those prices lie from fine ones where it stopped, and takes a few more steps.
 */
export function fitJoint(
  search: Search,
  market: VixMarket,
  spx?: SpxMarket,
  recall = new Recall(),
): CalibratedModel {
  const { fewPaths, manyPaths, fine, published } = effortsOf(market);
  const coarse = search.needsManyPaths ? manyPaths : fewPaths;
  const moves = new CurveMoves(market, spx);
  const space = spaceOf(search, spx !== undefined);
  const factors = search.isCurveFixed ? [] : moves.starts.map(() => LARGEST_LOG_FACTOR);
  const logFactorsOf = (point: Float64Array): Float64Array => point.subarray(space.start.length);
  const futures = search.isCurveFixed ? market.futures : moves.shared;
  const targets = { SPX: spxTargets(spx?.slices ?? []), VIX: vixTargets(market.smiles) };
  const times = [...new Set([...futures, ...targets.VIX].map(({ t }) => t))].sort((a, b) => a - b);
  const wanted: Figures = {
    SPX: targets.SPX.flatMap(({ vols }) => vols),
    VIX: targets.VIX.flatMap(({ vols }) => vols),
    future: futures.map(({ forward }) => Math.log(forward)),
  };

  const vixFigures = (dynamics: Dynamics, effort: Effort): Omit<Figures, 'SPX'> => {
    const laws = dynamics.vixLaws(times, effort);
    return {
      VIX: targets.VIX.flatMap((target) =>
        volsOf(target, laws[times.indexOf(target.t)].timeValues(target.moneyness)),
      ),
      future: futures.map(({ t }) => Math.log(laws[times.indexOf(t)].future)),
    };
  };
  const spxFigures = (dynamics: Dynamics, effort: Effort): number[] =>
    spx
      ? dynamics.spxSmiles(targets.SPX, effort).flatMap((smile, i) => volsOf(targets.SPX[i], smile))
      : [];

  // A factor on the curve scales a future and hardly moves its smile, so VIX is not priced again.
  const knownVix = new Map<string, Omit<Figures, 'SPX'>>();
  const coarseFigures = (point: Float64Array): Figures => {
    const [values, key] = [space.valuesOf(point), space.vixKeyOf(point)];
    const vix = knownVix.get(key) ?? vixFigures(search.dynamicsOf(values, moves.base), coarse);
    knownVix.set(key, vix);
    const curve = search.isCurveFixed ? moves.base : moves.moved(logFactorsOf(point));
    return {
      SPX: spxFigures(search.dynamicsOf(values, curve), coarse),
      VIX: vix.VIX,
      future: futures.map(
        ({ t }, i) => vix.future[i] + Math.log(levelAt(curve, t) / levelAt(moves.base, t)),
      ),
    };
  };
  const descend = (start: number[], offsets: number[] | undefined, stage: object): Found => {
    const { parameters, cost } = leastSquares({
      residuals: (point) => [
        ...residualsOf(coarseFigures(point), wanted, offsets),
        ...logFactorsOf(point).map((factor) => PULL_TO_CURVE * factor),
      ],
      start,
      lower: [...space.lower, ...factors.map((largest) => -largest)],
      upper: [...space.upper, ...factors],
      ...stage,
    });
    return { point: [...parameters], cost, offsets };
  };
  const dynamicsAt = (point: Float64Array): Dynamics => {
    const values = space.valuesOf(point);
    if (search.isCurveFixed) return search.dynamicsOf(values, moves.base);
    const curve = moves.settled(logFactorsOf(point), (trial, expiries) => {
      const laws = search.dynamicsOf(values, trial).vixLaws(expiries, fine);
      return laws.map(({ future }) => future);
    });
    return search.dynamicsOf(values, curve);
  };

  const correct = ({ point }: Found, stage: object): Found => {
    const at = Float64Array.from(point);
    const [found, rough] = [dynamicsAt(at), coarseFigures(at)];
    const exact = { SPX: spxFigures(found, fine), ...vixFigures(found, fine) };
    const offsets = MARKETS.flatMap((name) => rough[name].map((one, i) => one - exact[name][i]));
    return descend(point, offsets, stage);
  };

  const start = [...space.start, ...factors.map(() => 0)];
  const count = MARKETS.flatMap((name) => wanted[name]).length;
  const point = Float64Array.from(
    recall.resume(`${Object.keys(search.ranges).join()} ${start.length}`, {
      search: () => correct(descend(start, undefined, STAGES.searching), STAGES.correcting),
      refine: (earlier) => correct(earlier, STAGES.refining),
      costOf: ({ point, offsets }) =>
        offsets?.length === count ? descend(point, offsets, STAGES.measuring).cost : Infinity,
    }),
  );

  const model = publish(dynamicsAt(point), { market, spx, effort: published });
  const stopped = space.atLimit(point).filter((name) => name in model.parameters);
  model.remarks.push(...(search.remarks ?? []));
  if (stopped.length > 0)
    model.remarks.push(`The search stops at its limit on ${listOf(stopped)}.`);
  if (!spx) for (const name of space.unsearched) delete model.parameters[name];
  return model;
}

function residualsOf(figures: Figures, wanted: Figures, offsets?: number[]): number[] {
  let at = 0;
  return MARKETS.flatMap((name) =>
    figures[name].map((figure, i) => {
      const miss = figure - (offsets?.[at++] ?? 0) - wanted[name][i];
      return softened(miss / UNITS[name]) / Math.sqrt(wanted[name].length);
    }),
  );
}

function publish(
  dynamics: Dynamics,
  { market, spx, effort }: { market: VixMarket; spx?: SpxMarket; effort: Effort },
): CalibratedModel {
  const { parameters, curves = [], curve, futuresPaths } = dynamics;
  const expiries = [...market.futures, ...market.smiles].map(({ t }) => t);
  const times = [...new Set(expiries)].sort((a, b) => a - b);
  const laws = dynamics.vixLaws(times, effort).map((law, i) => ({ t: times[i], ...law }));
  return {
    parameters: { ...parameters },
    curves,
    remarks: [],
    future: ({ t }) => nearestInTime(laws, t).future,
    vixSmile: ({ t }, moneyness) => nearestInTime(laws, t).timeValues(moneyness),
    etpSmiles:
      futuresPaths && ((request) => simulateEtp(futuresPaths(request), market.holdings, request)),
    spx: spx && {
      smiles: (smiles) => dynamics.spxSmiles(smiles, effort),
      levelAt: (t) => levelAt(curve, t),
    },
  };
}
