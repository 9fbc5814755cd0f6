import type { Scenarios } from '@vixd/records';
import type { VNode } from 'preact';
import { signed, signedDollars, signedPercent, toneOf } from '../figures.ts';
import { Download } from '../parts/download.tsx';
import { Change, Table, type Column } from '../parts/table.tsx';
import { clockOf } from '../times.ts';

/** Each keeps the grid's cells to four digits. */
const UNITS = [
  { name: '$', size: 1, digits: 0, below: 1e4 },
  { name: '$ thousands', size: 1e3, digits: 1, below: 1e5 },
  { name: '$ thousands', size: 1e3, digits: 0, below: 1e7 },
];
const MILLIONS = { name: '$ millions', size: 1e6, digits: 1 };
type Unit = typeof MILLIONS;

const PENDING = <p class="muted">Not worked out yet.</p>;

const NAMED_COLUMNS: Column<Scenarios['named'][number]>[] = [
  {
    title: 'Scenario',
    class: 'text clipped',
    cell: ({ name }) => <span title={name}>{name}</span>,
  },
  { title: 'Futures', hint: 'At 30 days', cell: ({ curveMove }) => signedPercent(curveMove, 0) },
  { title: 'Profit, $', cell: ({ profit }) => <Change of={profit} /> },
];

interface ScenarioProps {
  scenarios: Scenarios | null;
  /** The published book that they are of, which can then be downloaded. */
  book?: string;
}

export function ScenarioGrid({ scenarios, book }: ScenarioProps): VNode {
  const largest = Math.max(1, ...(scenarios?.grid.profits.flat().map(Math.abs) ?? []));
  const unit = UNITS.find(({ below }) => largest < below) ?? MILLIONS;
  return (
    <div>
      <h3>
        Scenario profit, {unit.name}
        {scenarios && (
          <span>
            at {clockOf(scenarios.asOf)}{' '}
            {book !== undefined && <Download record={`risk:${book}`} table="grid" />}
          </span>
        )}
      </h3>
      {scenarios ? <Grid grid={scenarios.grid} unit={unit} largest={largest} /> : PENDING}
      {scenarios && (
        <p class="muted">Vol moves are proportional, not points: +25% takes a vol of 80 to 100.</p>
      )}
    </div>
  );
}

export function NamedScenarios({ scenarios, book }: ScenarioProps): VNode {
  return (
    <div>
      <h3>
        Named scenarios{' '}
        {scenarios && book !== undefined && <Download record={`risk:${book}`} table="scenarios" />}
      </h3>
      {scenarios ? <Table columns={NAMED_COLUMNS} rows={scenarios.named} /> : PENDING}
      {scenarios?.grid.equityMoves && (
        <p class="muted">
          S&P 500:{' '}
          {scenarios.named.map(({ equityMove }) => signedPercent(equityMove, 1)).join(', ')}
        </p>
      )}
      {scenarios && (
        <p class="worst">
          Worst, with the grid: <Change of={scenarios.worst.profit} format={signedDollars} />
          <br />
          {scenarios.worst.name}
        </p>
      )}
    </div>
  );
}

interface GridProps {
  grid: Scenarios['grid'];
  unit: Unit;
  largest: number;
}

function Grid({
  grid: { curveMoves, volMoves, equityMoves, profits },
  unit,
  largest,
}: GridProps): VNode {
  // The square root keeps small losses visible beside the largest.
  const shade = (profit: number): string => `${45 * Math.sqrt(Math.abs(profit) / largest)}%`;
  return (
    <div class="table">
      <table class="scenario-grid">
        <thead>
          <tr>
            <th
              class="text"
              title="Moves of the 30-day future, down, and of its volatility, across. Other expiries move by their usual share of that"
            >
              Futures \ vol
            </th>
            {volMoves.map((move) => (
              <th scope="col">{signedPercent(move, 0)}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {curveMoves.map((move, row) => (
            <tr>
              <th
                scope="row"
                title={equityMoves && `With the S&P 500 at ${signedPercent(equityMoves[row], 1)}`}
              >
                {signedPercent(move, 0)}
              </th>
              {profits[row].map((profit) => (
                <td
                  class={toneOf(profit)}
                  style={{ '--shade': shade(profit) }}
                  title={signedDollars(profit)}
                >
                  {signed(profit / unit.size, unit.digits)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
