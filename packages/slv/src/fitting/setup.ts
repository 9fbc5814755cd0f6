import { availableParallelism } from 'node:os';
import type { Dynamics } from '../engine/dynamics.ts';
import type { Particles } from '../engine/particles.ts';
import { Swarm } from '../engine/swarm.ts';
import { ownerOf, type JointMarket } from '../market/joint-market.ts';
import { factorFormOf, type JointSettings } from '../settings.ts';
import { FORMS, type Form } from './forms.ts';
import { fitEtpVols, fitSpotVols } from './local-vols.ts';
import { withSteps, type LocalLaw } from './step-counts.ts';

/** The two parameters that the paper picks by eye. */
export interface Parameters {
  meanReversion: number;
  volOfVol: number;
}

/** What stays the same from one pass to the next. */
export interface Setup {
  swarm: Particles;
  market: JointMarket;
  dynamics: Dynamics;
  form: Form;
  spotVols: Float64Array[];
  noteVols: Float64Array[];
  seed: number;
}

/** Above any volatility that a quote implies, even on the eve of an expiry. */
const LARGEST_VOL = 20;

export interface Context {
  swarm: Particles;
  market: JointMarket;
  settings: JointSettings;
  /** Of a Wishart variance's speeds, if the particles have one. */
  spread?: number;
}

/** One core is left for the faster lanes. Beyond four threads, the work between rounds dominates. */
export function threadsOf({ threads }: JointSettings): number {
  return threads ?? Math.min(4, Math.max(1, availableParallelism() - 1));
}

export function contextOf(market: JointMarket, settings: JointSettings): Context {
  return { swarm: Swarm.withThreads(threadsOf(settings)), market, settings };
}

export function setupWith(
  { swarm, market, settings, spread }: Context,
  parameters: Parameters,
): Setup {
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
      ...(spread && { spread }),
    },
    futures: market.futures,
  };
  const spotVols = fitSpotVols(market, meanReversion);
  const noteVols = fitEtpVols(market);
  const laws: LocalLaw[] = [
    // The scale and the corrections will steepen the factors further, so they are given more room.
    { speed: meanReversion, tolerance: 0.05, volsIn: ({ front }) => spotVols[front] },
    { speed: 0, tolerance: 0.1, volsIn: (interval) => noteVols[ownerOf(market, 'VXX', interval)] },
  ];
  const form = FORMS[factorFormOf(settings)];
  // The step does not expand a local correlation, so with one it is of first order.
  const refinement = settings.stepRefinement * (form.isScaled ? 1 : 2);
  const intervals = withSteps(market.intervals, laws, refinement);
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
