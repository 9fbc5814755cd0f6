import { EMPTY_SLV, unavailable, type Assessed, type JointModel, type Slv } from '@vixd/records';
import { calibrateFactors } from '../calibrate.ts';
import type { Dynamics } from '../engine/dynamics.ts';
import type { JointOptions } from '../fit-and-price.ts';
import { PAPER } from '../fitting/parameters.ts';
import { WishartSwarm } from './swarm.ts';

/** A two-factor model whose `variance` has a `spread`. It is printed, and never published. */
export type WishartModel = Omit<JointModel, 'version'> & Dynamics & { version: 3 };
export type SlvWishart = Omit<Slv, 'model'> & { model: WishartModel | null };

/** The paper's local-correlation form, with its appendix's Wishart variance. */
export function calibrateWishart(options: Omit<JointOptions, 'previous'>): Assessed<SlvWishart> {
  const {
    volOfVol = PAPER.volOfVol,
    varianceSpeed,
    varianceLevel,
    wishartSpread,
  } = options.settings;
  const largest = Math.sqrt(varianceSpeed * varianceLevel);
  if (volOfVol > largest) {
    const reason = `The Wishart variance needs a vol-of-vol of at most ${largest.toFixed(2)}, the root of its speed times its level.`;
    return { ...EMPTY_SLV, model: null, ...unavailable(reason) };
  }
  const settings = { ...options.settings, form: 'local-correlation' as const };
  const record = calibrateFactors({ ...options, settings }, (market) => {
    return { swarm: new WishartSwarm(), market, settings, spread: wishartSpread };
  });
  return {
    ...record,
    parameters: { ...record.parameters, variance: 'wishart', wishartSpread },
    model: record.model && { ...record.model, version: 3 },
  };
}
