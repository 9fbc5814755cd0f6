import { DAY_MS } from '@vixd/market';
import type { EquityLink, Scenarios } from '@vixd/records';
import type { RiskConfig, UserScenario } from '../config.ts';
import type { Shock, SmileShock } from '../market/shock.ts';
import { CRISES } from './crises.ts';
import { moveAt, REFERENCE_DAYS, shockOf, type CurveMoves } from './curve-moves.ts';
import { equityShockOf } from './equity-link.ts';
import type { Revaluation } from './revaluation.ts';

type Named = Omit<Scenarios['named'][number], 'profit'> & { shock: Shock };

interface Moves {
  curve: number | CurveMoves;
  vol: number;
  equity?: number;
}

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
  { link, holdsEquity }: { link: EquityLink; holdsEquity: readonly boolean[] },
): Omit<Scenarios, 'asOf'>[] {
  const cells = grid.curveMoves.flatMap((curve) =>
    grid.volMoves.map((vol) => ({
      name: cellName(curve, vol),
      ...marketMove({ curve, vol }, link),
    })),
  );
  const crises = CRISES.map((crisis): Named => {
    const passage = { resets: 1, smile: () => AS_VVIX };
    return { name: crisis.date, source: 'history', ...marketMove(crisis, link, passage) };
  });
  const named = [...crises, ...scenarios.map((scenario) => userScenario(scenario, link))];
  const all = [...cells, ...named];

  return revaluation.profits(all.map(({ shock }) => shock)).map((profits, book) => {
    const width = grid.volMoves.length;
    const rows = grid.curveMoves.map((_, row) => profits.slice(row * width, (row + 1) * width));
    const worst = profits.indexOf(Math.min(...profits));
    const equityMoves = grid.curveMoves.map((_, row) => cells[row * width].equityMove ?? 0);
    return {
      grid: { ...grid, profits: rows, ...(holdsEquity[book] && { equityMoves }) },
      named: named.map(({ shock, equityMove, ...rest }, i) => ({
        ...rest,
        ...(holdsEquity[book] && { equityMove }),
        profit: profits[cells.length + i],
      })),
      worst: { name: all[worst].name, profit: profits[worst] },
    };
  });
}

function userScenario({ name, curve, vol, equity, days }: UserScenario, link: EquityLink): Named {
  // Keys that are whole numbers come out in rising order.
  const moves =
    typeof curve === 'number'
      ? curve
      : { days: Object.keys(curve).map(Number), moves: Object.values(curve) };
  const passage = { elapsedMs: days * DAY_MS, resets: Math.round(days * TRADING_SHARE) };
  return { name, source: 'user', ...marketMove({ curve: moves, vol, equity }, link, passage) };
}

/** Unless its move is given, the S&P 500 makes the one that usually goes with the futures'. */
function marketMove(
  { curve, vol, equity }: Moves,
  { slope }: EquityLink,
  passage: Shock = {},
): Omit<Named, 'name' | 'source'> {
  const curveMove = typeof curve === 'number' ? curve : moveAt(curve, REFERENCE_DAYS);
  const equityMove = equity ?? (1 + curveMove) ** slope - 1;
  const shock = { ...shockOf(curve, vol), ...passage };
  shock.equity = equityShockOf(Math.log1p(equityMove), shock.forward);
  return { curveMove, volMove: vol, equityMove, shock };
}

function cellName(curve: number, vol: number): string {
  const signed = (move: number): string => `${move > 0 ? '+' : ''}${+(100 * move).toFixed(1)}%`;
  return `curve ${signed(curve)}, vol ${signed(vol)}`;
}
