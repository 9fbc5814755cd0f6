import type { Stage } from '../engine/dynamics.ts';
import type { Launch, Swarm } from '../engine/swarm.ts';
import { HedgedPricer, type CallStrip, type StripPrices } from './hedged-pricer.ts';

export interface FreshRun extends Launch {
  swarm: Swarm;
  stages: readonly Stage[];
  strips: readonly CallStrip[];
}

/** Prices from a simulation in which every table is frozen. */
export function freshPrices({ swarm, stages, strips, ...launch }: FreshRun): StripPrices[] {
  const { meanReversion } = launch.dynamics;
  const pricer = new HedgedPricer({ swarm, meanReversion, strips, withErrors: true });
  swarm.launch(launch);
  for (const stage of stages) pricer.advance(stage);
  return pricer.prices;
}
