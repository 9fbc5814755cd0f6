import { factorOf, EVEN, type Stage } from '../engine/dynamics.ts';
import { ownerOf } from '../market/joint-market.ts';
import type { Target } from '../market/targets.ts';
import { changeTable, type Correction } from './correction.ts';
import { stored } from './forms.ts';
import type { Pass } from './particle-pass.ts';
import type { Setup } from './setup.ts';
import { leverOf } from './update.ts';

/**
 * Writes a small last update straight into a pass's tables. Another pass would only have the
 * scale answer the front future's change, which is a fraction of something already small.
 */
export function applyLastUpdate(setup: Setup, pass: Pass, corrections: Correction[]): Pass {
  const changes = corrections.map((to, index) => changeTable(pass.corrections[index], to));
  const stages = pass.stages.map((stage): Stage => {
    const changed = (table: number[], symbol: Target['symbol']): number[] => {
      const owner = ownerOf(setup.market, symbol, stage);
      if (owner < 0) return table;
      const lever = leverOf(setup, symbol, stage);
      return table.map((value, node) => stored(value * Math.exp(lever * changes[owner][node])));
    };
    const front = factorOf(stage.front) === EVEN ? 'evenVols' : 'oddVols';
    return {
      ...stage,
      [front]: changed(stage[front], 'VIX'),
      ...(stage.scales && { scales: changed(stage.scales, 'VXX') }),
    };
  });
  return { ...pass, corrections, stages };
}
