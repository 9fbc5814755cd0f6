import { interpolate } from '@vixd/numerics';
import type { Payoff } from '@vixd/records';
import { fixed } from '../text-table.ts';

const [WIDTH, HEIGHT] = [61, 13];
const COLUMNS_A_LABEL = 15;

/** The profit by the underlying's level, in characters that any terminal has. */
export function payoffChart({ points, underlying, level, expiry }: Payoff): string[] {
  const levels = points.map((point) => point.level);
  const [first, step] = [levels[0], (levels[levels.length - 1] - levels[0]) / (WIDTH - 1)];
  const sampled = (profits: number[]): number[] =>
    Array.from({ length: WIDTH }, (_, column) =>
      interpolate(levels, profits, first + column * step),
    );
  const lines = [{ mark: '.', name: 'today', profits: sampled(points.map(({ today }) => today)) }];
  if (expiry) {
    lines.push({
      mark: '*',
      name: `on ${expiry}`,
      profits: sampled(points.map((one) => one.expiry ?? NaN)),
    });
  }
  const all = [0, ...points.flatMap((point) => [point.today, point.expiry ?? 0])];
  const [high, low] = [Math.max(...all), Math.min(...all)];
  const rowOf = (profit: number): number =>
    Math.round(((high - profit) / Math.max(high - low, 1)) * (HEIGHT - 1));

  const rows = Array.from({ length: rowOf(low) + 1 }, (_, row) =>
    new Array<string>(WIDTH).fill(row === rowOf(0) ? '-' : ' '),
  );
  for (const row of rows) row[Math.round((level - first) / step)] = '|';
  for (const { mark, profits } of lines) {
    profits.forEach((profit, column) => (rows[rowOf(profit)][column] = mark));
  }
  const labels = new Map([high, low, 0].map((profit) => [rowOf(profit), fixed(profit, 0)]));
  const margin = 2 + Math.max(...[...labels.values()].map((label) => label.length));
  const ticks = Array.from({ length: Math.ceil(WIDTH / COLUMNS_A_LABEL) }, (_, tick) =>
    fixed(first + tick * COLUMNS_A_LABEL * step, level < 1000 ? 1 : 0).padEnd(COLUMNS_A_LABEL),
  );
  const keys = lines.map(({ mark, name }) => `${mark} ${name}`);
  return [
    ...rows.map((cells, row) => `${(labels.get(row) ?? '').padStart(margin)} ${cells.join('')}`),
    ' '.repeat(margin) + ticks.join(''),
    ' '.repeat(margin) + [...keys, `| ${underlying} now, ${fixed(level)}`].join('   '),
  ].map((line) => line.trimEnd());
}
