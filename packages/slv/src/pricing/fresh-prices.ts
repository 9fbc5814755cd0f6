import type { Stage } from '../engine/dynamics.ts';
import type { Launch, Particles } from '../engine/particles.ts';
import { HedgedPricer, type CallStrip, type StripPrices } from './hedged-pricer.ts';

export interface FreshRun extends Launch {
  swarm: Particles;
  stages: readonly Stage[];
  strips: readonly CallStrip[];
  /** Called when the particles have crossed a stage. */
  onStage?: (stage: Stage) => void;
}

/** Prices from a simulation in which every table is frozen. */
export function freshPrices({
  swarm,
  stages,
  strips,
  onStage,
  ...launch
}: FreshRun): StripPrices[] {
  const { meanReversion } = launch.dynamics;
  const pricer = new HedgedPricer({ swarm, meanReversion, strips, withErrors: true });
  swarm.launch(launch);
  for (const stage of stages) {
    pricer.advance(stage);
    onStage?.(stage);
  }
  return pricer.prices;
}
