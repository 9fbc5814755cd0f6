import { DAY_MS } from '@vixd/market';
import type { Scenarios } from '@vixd/records';
import type { RiskConfig, UserScenario } from '../config.ts';
import type { Shock, SmileShock } from '../market/shock.ts';
import { CRISES } from './crises.ts';
import { moveAt, REFERENCE_DAYS, shockOf, type CurveMoves } from './curve-moves.ts';
import type { Revaluation } from './revaluation.ts';

type Named = Omit<Scenarios['named'][number], 'profit'> & { shock: Shock };

const TRADING_SHARE = 5 / 7;

/** VVIX follows the money, so a crisis's move in it already holds the slide along the smile. */
const AS_VVIX: SmileShock = {
  scaleAt: () => 1,
  view: { smileDynamics: 'sticky-moneyness', volResponse: 0 },
};

/** The grid, the crises and the user's scenarios, for each book. */
export function runScenarios(
  revaluation: Revaluation,
  { grid, scenarios }: RiskConfig,
): Omit<Scenarios, 'asOf'>[] {
  const cells = grid.curveMoves.flatMap((curve) =>
    grid.volMoves.map((vol) => ({ name: cellName(curve, vol), shock: shockOf(curve, vol) })),
  );
  const crises = CRISES.map(({ date, curve, vol }) =>
    namedScenario(
      { name: date, source: 'history', curve, vol },
      { resets: 1, smile: () => AS_VVIX },
    ),
  );
  const named = [...crises, ...scenarios.map(userScenario)];
  const all = [...cells, ...named];

  return revaluation.profits(all.map(({ shock }) => shock)).map((profits) => {
    const width = grid.volMoves.length;
    const rows = grid.curveMoves.map((_, row) => profits.slice(row * width, (row + 1) * width));
    const worst = profits.indexOf(Math.min(...profits));
    return {
      grid: { ...grid, profits: rows },
      named: named.map(({ shock, ...rest }, i) => ({ ...rest, profit: profits[cells.length + i] })),
      worst: { name: all[worst].name, profit: profits[worst] },
    };
  });
}

function userScenario({ name, curve, vol, days }: UserScenario): Named {
  // Keys that are whole numbers come out in rising order.
  const moves =
    typeof curve === 'number'
      ? curve
      : { days: Object.keys(curve).map(Number), moves: Object.values(curve) };
  const passage = { elapsedMs: days * DAY_MS, resets: Math.round(days * TRADING_SHARE) };
  return namedScenario({ name, source: 'user', curve: moves, vol }, passage);
}

function namedScenario(
  terms: Pick<Named, 'name' | 'source'> & { curve: number | CurveMoves; vol: number },
  passage: Shock,
): Named {
  const { name, source, curve, vol } = terms;
  const curveMove = typeof curve === 'number' ? curve : moveAt(curve, REFERENCE_DAYS);
  return { name, source, curveMove, volMove: vol, shock: { ...shockOf(curve, vol), ...passage } };
}

function cellName(curve: number, vol: number): string {
  const signed = (move: number): string => `${move > 0 ? '+' : ''}${+(100 * move).toFixed(1)}%`;
  return `curve ${signed(curve)}, vol ${signed(vol)}`;
}
