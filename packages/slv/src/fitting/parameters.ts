import type { Dynamics } from '../engine/dynamics.ts';
import type { Swarm } from '../engine/swarm.ts';
import type { JointMarket } from '../market/joint-market.ts';
import type { JointSettings } from '../settings.ts';
import { correctionFor } from './correction.ts';
import { FORMS } from './forms.ts';
import { withSteps, type LocalLaw } from './step-counts.ts';
import { ownerOf, particlePass, type Setup } from './particle-pass.ts';
import { lossOf } from './passes.ts';
import { fitNoteVols, fitSpotVols } from './local-vols.ts';

/** The two parameters that the paper picks by eye. */
export interface Parameters {
  meanReversion: number;
  volOfVol: number;
}

export const PAPER_PARAMETERS: Parameters = { meanReversion: 7.5, volOfVol: 1.1 };

/** Above any volatility that a quote implies, even on the eve of an expiry. */
const LARGEST_VOL = 20;

export interface Context {
  swarm: Swarm;
  market: JointMarket;
  settings: JointSettings;
}

export function setupWith({ swarm, market, settings }: Context, parameters: Parameters): Setup {
  const { meanReversion, volOfVol } = parameters;
  const dynamics: Dynamics = {
    meanReversion,
    correlation: settings.correlation,
    largestVol: LARGEST_VOL,
    variance: {
      speed: settings.varianceSpeed,
      level: settings.varianceLevel,
      volOfVol,
      correlation: settings.varianceCorrelation,
    },
    futures: market.futures,
  };
  const spotVols = fitSpotVols(market, meanReversion);
  const noteVols = fitNoteVols(market);
  const laws: LocalLaw[] = [
    // The scale and the corrections will steepen the copies further, so they are given more room.
    { speed: meanReversion, tolerance: 0.05, volsIn: ({ front }) => spotVols[front] },
    { speed: 0, tolerance: 0.1, volsIn: (interval) => noteVols[ownerOf(market, 'VXX', interval)] },
  ];
  const intervals = withSteps(market.intervals, laws, settings.stepRefinement);
  const form = FORMS[settings.form];
  return {
    swarm,
    market: { ...market, intervals },
    dynamics,
    form,
    spotVols,
    noteVols,
    seed: settings.seed,
  };
}

const SEARCH_PATHS = 8192;
const AXES = [
  { name: 'meanReversion', low: 0, high: 16, stride: 2 },
  { name: 'volOfVol', low: 0, high: 2.7, stride: 0.8 },
] as const;
const STRIDE_SHARES = [1, 1 / 2, 1 / 4];

/**
 * A compass search for the parameters with which one uncorrected pass fits both markets best.
 * Every trial has the same random numbers. A parameter that the settings pin stays where it is.
 */
export function searchParameters(context: Context, start: Parameters): Parameters {
  const { market, settings } = context;
  const corrections = market.targets.map((target) => correctionFor(target));
  const losses = new Map<string, number>();
  const lossAt = (parameters: Parameters): number => {
    const key = AXES.map(({ name }) => parameters[name]).join();
    const loss =
      losses.get(key) ??
      lossOf(
        market.targets,
        particlePass(setupWith(context, parameters), corrections, SEARCH_PATHS),
      );
    losses.set(key, loss);
    return loss;
  };

  const free = AXES.filter(({ name }) => settings[name] === undefined);
  let best = start;
  for (const share of STRIDE_SHARES) {
    for (let centre: Parameters | undefined; centre !== best;) {
      centre = best;
      for (const { name, low, high, stride } of free) {
        for (const move of [-share * stride, share * stride]) {
          const value = Math.round(100 * Math.min(Math.max(centre[name] + move, low), high)) / 100;
          const trial = { ...centre, [name]: value };
          if (lossAt(trial) < lossAt(best)) best = trial;
        }
      }
    }
  }
  return best;
}
