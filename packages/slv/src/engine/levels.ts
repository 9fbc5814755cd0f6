const BELOW_ONE = 24;
const ABOVE_ONE = 56;

/** Eight equal cells to each doubling of 1 + 8 |level - 1|, which assembly/grid.ts relies on. */
function distanceFromOne(nodes: number): number {
  return (2 ** Math.floor(nodes / 8) * (1 + (nodes % 8) / 8) - 1) / 8;
}

/** The grid of every table, in units of the forward: from 1/8 to about 17, and finest at 1. */
export const LEVELS = Float64Array.from({ length: BELOW_ONE + 1 + ABOVE_ONE }, (_, node) => {
  const offset = node - BELOW_ONE;
  return 1 + Math.sign(offset) * distanceFromOne(Math.abs(offset));
});

export const NODES = LEVELS.length;

/** The node whose level is 1. */
export const CENTRE = BELOW_ONE;

/** A table of a function on the grid. */
export function tabulate(valueOf: (level: number, node: number) => number): Float64Array {
  const table = new Float64Array(NODES);
  for (let node = 0; node < NODES; node++) table[node] = valueOf(LEVELS[node], node);
  return table;
}

/** A level's cell plus its share of the way across it, within the grid. */
export function positionOf(level: number): number {
  const stretched = 1 + 8 * Math.min(Math.abs(level - 1), LEVELS[NODES - 1]);
  const doublings = 31 - Math.clz32(stretched);
  const nodes = 8 * (doublings - 1 + stretched / (1 << doublings));
  return Math.min(Math.max(CENTRE + (level < 1 ? -nodes : nodes), 0), NODES - 1 - 1e-9);
}
