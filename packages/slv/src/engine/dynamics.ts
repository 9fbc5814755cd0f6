import type { JointModel, JointSlab } from '@vixd/records';

/** What the model says apart from its tables. */
export type Dynamics = Pick<
  JointModel,
  'meanReversion' | 'correlation' | 'largestVol' | 'variance' | 'futures'
>;

/** A slab's place in time and in the roll. */
export type Interval = Pick<JointSlab, 'to' | 'steps' | 'front' | 'frontWeight'> & { from: number };

/** An interval with its tables. */
export type Stage = Interval & JointSlab;

/** The three levels of a particle that options are written on. */
export const [EVEN, ODD, ETP] = [0, 1, 2] as const;
export type Simulated = typeof EVEN | typeof ODD | typeof ETP;
export const UNDERLYINGS = [EVEN, ODD, ETP] as const;

export function factorOf(future: number): typeof EVEN | typeof ODD {
  return future % 2 === 0 ? EVEN : ODD;
}

export function middleOf({ from, to }: Interval): number {
  return (from + to) / 2;
}

export function stagesOf({ slabs }: JointModel): Stage[] {
  return slabs.map((slab, index) => ({ ...slab, from: slabs[index - 1]?.to ?? 0 }));
}

/** How much the basket, over its mean, moves with the even factor and with the odd one at time `t`. */
export function basketWeights(
  { futures, meanReversion }: Pick<Dynamics, 'futures' | 'meanReversion'>,
  { front, frontWeight }: Interval,
  t: number,
): [even: number, odd: number] {
  const inFront = frontWeight * futures[front].forward;
  const inSecond = (1 - frontWeight) * futures[front + 1].forward;
  const total = inFront + inSecond;
  const onFront = (inFront / total) * Math.exp(-meanReversion * (futures[front].t - t));
  const onSecond = (inSecond / total) * Math.exp(-meanReversion * (futures[front + 1].t - t));
  return factorOf(front) === EVEN ? [onFront, onSecond] : [onSecond, onFront];
}

export function meanVariance({ variance }: Dynamics, t: number): number {
  return variance.level + (1 - variance.level) * Math.exp(-variance.speed * t);
}
