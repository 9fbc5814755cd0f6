import { normalCdf } from '@vixd/numerics';
import type { Drift } from './drift.ts';
import type { ModelCalls, Target } from './target.ts';

/** Calls at the money are estimated from nearby quotes, so a smaller breach may be none. */
const TOLERANCE = 1.05;
/** How many times its neighbours' volatilities an expiry must be bid at to stand out. */
const SPIKE = 1.2;
const MAX_EXCLUDED_SHARE = 0.15;
const MAX_OVERPRICED_SHARE = { spike: 0.08, other: 0.25 };

/**
 * The expiries to leave out so that none is bid, at the money, above what a later one is offered
 * at (Drimus and Farkas 2013, lemma 3.1). Expiries are fitted in order, so one that is too dear
 * would otherwise put all those after it out of reach.
 */
export function calendarOutliers(targets: readonly Target[], drift: Drift): Target[] {
  const bids = targets.map(({ chain, bidVol }) => callAtTheMoney(chain, bidVol));
  const asks = targets.map(({ chain, askVol }) => callAtTheMoney(chain, askVol));
  let conflicts: Target[][] = [];
  for (let early = 0; early < targets.length; early++) {
    for (let late = early + 1; late < targets.length; late++) {
      const persistence = drift.persistence(targets[early].chain.t, targets[late].chain.t);
      if (persistence * bids[early] > TOLERANCE * asks[late]) {
        conflicts.push([targets[early], targets[late]]);
      }
    }
  }

  const outliers: Target[] = [];
  while (conflicts.length > 0) {
    const parties = conflicts.flat();
    const blame = (target: Target): number =>
      parties.filter((party) => party === target).length + strangeness(target, targets, parties);
    const overruled = conflicts.flatMap(([a, b]) => [yields(a, b), yields(b, a)].flat());
    const suspects = overruled.length > 0 ? overruled : parties;
    const worst = [...new Set(suspects)].reduce((a, b) => (blame(b) > blame(a) ? b : a));
    outliers.push(worst);
    conflicts = conflicts.filter((pair) => !pair.includes(worst));
  }
  return outliers;
}

/**
 * The expiries that a fit has shown to be too dear away from the money. Each has left many quotes
 * of the next one below the model, and is suspect in itself: it stands far above its neighbours,
 * or its own quotes are full of arbitrage.
 */
export function blockingOutliers(targets: readonly Target[], prices: ModelCalls[]): Target[] {
  return targets.slice(0, -1).filter(({ chain, bidVol }, i) => {
    const isAbove = (other?: Target): boolean => !other || bidVol > SPIKE * other.vol;
    const isSpike = [targets[i - 1], targets[i + 1], targets[i + 2]].every(isAbove);
    if (!isSpike && chain.excluded.length <= MAX_EXCLUDED_SHARE * chain.bands.length) return false;
    const { bands } = targets[i + 1].chain;
    const overpriced = bands.filter(({ row, high }) => prices[i + 1].calls[row] > high);
    return overpriced.length > MAX_OVERPRICED_SHARE[isSpike ? 'spike' : 'other'] * bands.length;
  });
}

/** The first of two expiries, if its quotes at the money are wide and the other's are not. */
function yields(target: Target, other: Target): Target[] {
  return target.isWide && !other.isWide ? [target] : [];
}

function callAtTheMoney({ forward, t }: Target['chain'], vol: number): number {
  return forward * (2 * normalCdf((vol * Math.sqrt(t)) / 2) - 1);
}

/** Below one, to break ties: how far the volatility lies from its undisputed neighbours'. */
function strangeness(target: Target, targets: readonly Target[], parties: Target[]): number {
  const undisputed = targets.filter((other) => !parties.includes(other));
  const neighbours = [
    undisputed.findLast(({ chain }) => chain.t < target.chain.t),
    undisputed.find(({ chain }) => chain.t > target.chain.t),
  ].filter((other) => other !== undefined);
  if (neighbours.length === 0) return 1 / (1 + target.chain.bands.length);
  const gap = neighbours.reduce((sum, { vol }) => sum + Math.log(target.vol / vol), 0);
  return Math.tanh(Math.abs(gap) / neighbours.length);
}
