import type { JointModel, JointSlab } from '@vixd/records';

/** What the model says apart from its tables. */
export type Dynamics = Pick<
  JointModel,
  'meanReversion' | 'correlation' | 'largestVol' | 'variance' | 'futures'
> & {
  /** A Wishart variance reverts at `speed` times this, and at `speed` over this. */
  variance: { spread?: number };
};

/** A slab's place in time and in the roll. */
export type Interval = Pick<JointSlab, 'to' | 'steps' | 'front' | 'frontWeight'> & { from: number };

/** An interval with its tables. */
export type Stage = Interval &
  JointSlab & {
    /** In the whole-curve form, the tables of the futures after the two that VXX holds. */
    backVols?: number[][];
    /** And the correlations of all their shocks, by rank. */
    byRank?: number[][];
  };

/** A level of a particle that options are written on. The whole-curve form has more than these. */
export type Simulated = number;
export const [EVEN, ODD, ETP] = [0, 1, 2] as const;
export const UNDERLYINGS = [EVEN, ODD, ETP] as const;

export function factorOf(future: number): typeof EVEN | typeof ODD {
  return future % 2 === 0 ? EVEN : ODD;
}

export function middleOf({ from, to }: Interval): number {
  return (from + to) / 2;
}

export function stagesOf({ slabs }: Pick<JointModel, 'slabs'>): Stage[] {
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

export function meanVariance({ variance }: Pick<Dynamics, 'variance'>, t: number): number {
  const { level, speed, spread = 1 } = variance;
  const left = (Math.exp(-speed * spread * t) + Math.exp((-speed / spread) * t)) / 2;
  return level + (1 - level) * left;
}

/** The stage in pieces that end at the stops inside it, with steps no longer than its own. */
export function cutAt(stops: number[], stage: Stage): Stage[] {
  const inside = stops.filter((t) => t > stage.from && t < stage.to).sort((a, b) => a - b);
  return [...inside, stage.to].map((to, index) => {
    const from = inside[index - 1] ?? stage.from;
    const share = (to - from) / (stage.to - stage.from);
    return { ...stage, from, to, steps: Math.ceil(stage.steps * share) };
  });
}
