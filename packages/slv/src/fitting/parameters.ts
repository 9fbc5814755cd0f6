import { newYorkDate, type Instant } from '@vixd/market';
import type { JointModel, Slv } from '@vixd/records';
import { factorFormOf } from '../settings.ts';
import { correctionFor } from './correction.ts';
import { FASTEST, matchMeanReversion, SLOWEST } from './mean-reversion.ts';
import { particlePass } from './particle-pass.ts';
import { lossOf } from './passes.ts';
import { setupWith, type Context, type Parameters } from './setup.ts';

/** Grasselli, Mazzoran and Pallavicini, section 5.2. */
export const PAPER: Parameters = { meanReversion: 7.5, volOfVol: 1.1 };

/** A warm start keeps its mean reversion until the quotes ask for one this far away. */
const MEAN_REVERSION_SLACK = 1.5;

function unsearched({ market, settings }: Context): Parameters {
  const isScaled = factorFormOf(settings) === 'scaled';
  return {
    meanReversion:
      settings.meanReversion ??
      (isScaled ? matchMeanReversion(market, settings.correlation) : PAPER.meanReversion),
    volOfVol: settings.volOfVol ?? PAPER.volOfVol,
  };
}

/** The earlier model, if it is a good place to start. Each day begins from scratch. */
export function warmStart(
  context: Context,
  marketTime: Instant,
  previous?: Slv,
): JointModel | undefined {
  const { settings } = context;
  if (!previous?.model || previous.parameters.form !== factorFormOf(settings)) return undefined;
  const { model } = previous;
  if (newYorkDate(Date.parse(model.marketTime)) !== newYorkDate(marketTime)) return undefined;
  if (settings.search) return previous.parameters.chosenBy === 'search' ? model : undefined;
  const drift = Math.abs(model.meanReversion - unsearched(context).meanReversion);
  return drift <= MEAN_REVERSION_SLACK ? model : undefined;
}

export function chooseParameters(context: Context, earlier: JointModel | undefined): Parameters {
  const { settings } = context;
  if (earlier === undefined) {
    return settings.search ? search(context, unsearched(context)) : unsearched(context);
  }
  const { meanReversion, volOfVol } = settings;
  const isKept = settings.search || factorFormOf(settings) === 'scaled';
  return {
    meanReversion: meanReversion ?? (isKept ? earlier : PAPER).meanReversion,
    volOfVol: volOfVol ?? (settings.search ? earlier.variance : PAPER).volOfVol,
  };
}

const SEARCH_PATHS = 8192;
const AXES = [
  { name: 'meanReversion', low: 0, high: 16, stride: 2 },
  { name: 'volOfVol', low: 0, high: 2.7, stride: 0.8 },
] as const;
const STRIDE_SHARES = [1, 1 / 2, 1 / 4];

/** Names each parameter that the quotes chose, and would have taken further if they could. */
export function notesOnBounds({ settings }: Context, parameters: Parameters): string[] {
  const matched = { name: 'meanReversion', low: SLOWEST, high: FASTEST } as const;
  const chosen = settings.search ? AXES : factorFormOf(settings) === 'scaled' ? [matched] : [];
  return chosen.flatMap(({ name, low, high }) => {
    const value = parameters[name];
    if (settings[name] !== undefined || (value > low && value < high)) return [];
    return `The fit rests on the ${value <= low ? 'lower' : 'upper'} bound of joint.${name}, ${value}, so the quotes did not settle it.`;
  });
}

/**
 * A compass search for the parameters with which one uncorrected pass fits both markets best.
 * Every trial has the same random numbers. A parameter that the settings pin stays where it is.
 */
function search(context: Context, start: Parameters): Parameters {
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
