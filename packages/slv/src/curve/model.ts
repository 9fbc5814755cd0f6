import type { CurveModel } from '@vixd/records';
import { EVEN, factorOf, middleOf, type Dynamics, type Stage } from '../engine/dynamics.ts';
import { NODES } from '../engine/levels.ts';
import { DECAY_OFFSET_DAYS } from './history.ts';

/** What gives the futures their volatilities and correlations. */
export type CurveLaw = Pick<
  CurveModel,
  'futures' | 'volDecay' | 'correlations' | 'firstCorrelations'
>;
export type CurveSlab = CurveModel['slabs'][number] & { from: number };

/** A future's volatility over that of one with 30 days to run. */
export function termFactor(volDecay: number, yearsToRun: number): number {
  return ((30 + DECAY_OFFSET_DAYS) / (365 * yearsToRun + DECAY_OFFSET_DAYS)) ** volDecay;
}

/** To the kernel, the two futures that VXX holds are factors that do not revert. */
export function dynamicsOf(
  model: Pick<CurveModel, 'correlations'> & Pick<Dynamics, 'largestVol' | 'variance' | 'futures'>,
): Dynamics {
  const { largestVol, variance, futures } = model;
  return { meanReversion: 0, correlation: model.correlations[0][1], largestVol, variance, futures };
}

/** A slab with a table for each future that is still to settle, up to `last`. */
export function curveStage(law: CurveLaw, slab: CurveSlab, last: number): Stage {
  const { futures, volDecay } = law;
  const { vol, ...interval } = slab;
  const live = futures.slice(slab.front, last + 1);
  const [front, second, ...backVols] = live.map(({ t, skew, frontSkew }, rank) => {
    const atTheMoney = vol * termFactor(volDecay, t - middleOf(slab));
    const power = rank === 0 ? 1 - slab.frontWeight : 0;
    const vols: number[] = [];
    for (let node = 0; node < NODES; node++) {
      vols.push(atTheMoney * skew[node] * (power === 0 ? 1 : frontSkew[node] ** power));
    }
    return vols;
  });
  const [evenVols, oddVols] = factorOf(slab.front) === EVEN ? [front, second] : [second, front];
  const byRank = slab.front === 0 ? law.firstCorrelations : law.correlations;
  return { ...interval, evenVols, oddVols, backVols, byRank };
}

export function slabsOf({ slabs }: Pick<CurveModel, 'slabs'>): CurveSlab[] {
  return slabs.map((slab, index) => ({ ...slab, from: slabs[index - 1]?.to ?? 0 }));
}
