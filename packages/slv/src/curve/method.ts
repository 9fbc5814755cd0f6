import { correctionTable } from '../fitting/correction.ts';
import { linkNote, type Pass } from '../fitting/particle-pass.ts';
import type { Method } from '../fitting/passes.ts';
import { HedgedPricer } from '../pricing/hedged-pricer.ts';
import { firstDayOf, pairCorrelation } from './dynamics.ts';
import { curveStage } from './model.ts';
import { madeUpFor } from './parameters.ts';
import { lawOf, type CurveSetup } from './setup.ts';
import { finish, improve } from './update.ts';

/**
 * The particle method for the whole curve: only the scale comes from a conditional expectation.
 * `kept` is where `madeUpFor` starts. Each pass measures it for the next.
 */
export function curveMethod(setup: CurveSetup, kept = 1): Method {
  const { swarm, market, dynamics, seed, slabs, lastHeld } = setup;
  const strips = market.targets;
  const day = firstDayOf({ ...market, horizon: slabs[slabs.length - 1].to });
  const dayEnd = slabs.findIndex(({ to }) => to > 0.9 * day);

  const pass: Method['pass'] = (corrections, paths) => {
    const pricer = new HedgedPricer({ swarm, meanReversion: 0, strips, withErrors: false });
    const law = lawOf(setup, corrections, madeUpFor(setup.correlations, kept));
    const unlinked = slabs.map((slab) => curveStage(law, slab, lastHeld));
    const shifts = corrections.map(correctionTable);
    const links: Pass['links'] = [];

    swarm.launch({ dynamics, paths, seed });
    swarm.advance(undefined, unlinked[0]);
    const stages = unlinked.map((bare, index) => {
      links.push(linkNote(setup, shifts, index, bare.byRank?.[0][1]));
      const stage = { ...bare, ...links[index]?.table };
      pricer.advance(stage, unlinked.at(index + 1));
      if (index === dayEnd) kept = pairCorrelation(swarm, 0) / law.firstCorrelations[0][1];
      return stage;
    });
    return { corrections, prices: pricer.prices, stages, links, legs: pricer.legs };
  };
  return {
    targets: strips,
    pass,
    improve: (last) => improve(setup, last),
    finish: (last, corrections) => finish(setup, last, corrections),
  };
}
