import { localVolAt } from '@vixd/local-vol';
import { intrinsicValue, TridiagonalSolver, type Tridiagonal } from '@vixd/numerics';
import { Spline } from '../../../numerics/src/spline.ts';
import type { Market } from '../market/market.ts';
import type { OptionMarket } from '../market/option-market.ts';
import type { Barrier } from '../positions/instrument.ts';
import { spansOf, type Span } from './index-dynamics.ts';
import type { Resolution } from './resolution.ts';

/** The grid spans these multiples of the index's range of forwards. */
const [LOWEST, HIGHEST] = [0.15, 25];
/** How far, in the logarithm of the level, nodes stay crowded around the barrier and the spot. */
const CROWDING = 0.35;
/** Fully implicit steps, which damp the jump in the payoff at the barrier (Rannacher). */
const DAMPING_STEPS = 2;

/** The knock-out option's value as a share of the plain option's, both on the same grid. */
export function survivingShare(
  terms: Barrier,
  { market, options, spot }: { market: Market; options: OptionMarket; spot: number },
  resolution: Resolution,
): number {
  const surface = market.state.surfaces[terms.symbol];
  if (!surface) throw new Error('A barrier was priced with no surface.');
  // No shock moves the grid, or its error would show up in the sensitivities.
  const centre = market.state.curve.index ?? market.state.curve.spot ?? spot;
  const { levels, barrierAt } = gridOf(terms, centre, options.smile.forward, resolution.nodes);
  const alive: Range = terms.direction === 'up' ? [0, barrierAt] : [barrierAt + 1, levels.length];
  const plain = levels.map((_, node) => smoothedPayoff(terms, levels, node));
  const surviving = plain.slice().fill(0, 0, alive[0]).fill(0, alive[1]);

  const volScale = options.atmVol / options.smile.atmVol;
  const generator = { lower: levels.slice(), diagonal: levels.slice(), upper: levels.slice() };
  const system = { lower: levels.slice(), diagonal: levels.slice(), upper: levels.slice() };
  const work = { generator, system, solver: new TridiagonalSolver(levels.length) };
  let taken = 0;
  for (const span of spansOf(surface, { market, options, spot }).reverse()) {
    fillGenerator(generator, levels, span, volScale);
    const steps = Math.max(Math.ceil((resolution.steps * span.length) / options.t), 2);
    for (let step = 0; step < steps; step++) {
      const implicit = taken++ < DAMPING_STEPS ? 1 : 0.5;
      stepBack(plain, work, span.length / steps, implicit, [0, levels.length]);
      stepBack(surviving, work, span.length / steps, implicit, alive);
    }
  }
  const whole = splineAt(spot, levels, plain);
  const [from, to] = terms.direction === 'up' ? [0, barrierAt + 1] : [barrierAt, levels.length];
  const part = splineAt(spot, levels.subarray(from, to), surviving.subarray(from, to));
  return whole > 0 ? Math.min(Math.max(part / whole, 0), 1) : 1;
}

/** Nodes crowd between the spot and the barrier, and one of them is the barrier. */
function gridOf(
  { barrier, strike }: Barrier,
  spot: number,
  forward: number,
  nodes: number,
): { levels: Float64Array; barrierAt: number } {
  const centre = Math.log(spot * barrier) / 2;
  const width = Math.max(CROWDING, Math.abs(Math.log(barrier / spot)) / 2);
  const place = (level: number): number => Math.asinh((Math.log(level) - centre) / width);
  const low = place(Math.min(LOWEST * Math.min(spot, forward), barrier / 2, strike / 2));
  const high = place(Math.max(HIGHEST * Math.max(spot, forward), 2 * barrier, 2 * strike));
  const spacing = (high - low) / (nodes - 1);
  const barrierAt = Math.min(Math.max(Math.round((place(barrier) - low) / spacing), 3), nodes - 4);
  const levels = Float64Array.from({ length: nodes }, (_, node) =>
    Math.exp(centre + width * Math.sinh(place(barrier) + (node - barrierAt) * spacing)),
  );
  return { levels, barrierAt };
}

/** The payoff's mean over a node's cell, so that the value is smooth in where the strike falls. */
function smoothedPayoff({ strike, right }: Barrier, levels: Float64Array, node: number): number {
  const level = levels[node];
  const half = ((levels[node + 1] ?? level) - (levels[node - 1] ?? level)) / 4;
  if (Math.abs(level - strike) >= half) return intrinsicValue(level, strike, right);
  return (half + (right === 'C' ? level - strike : strike - level)) ** 2 / (4 * half);
}

/** Nodes from the first up to, but not including, the second. */
type Range = [number, number];

type Bands = Record<keyof Tridiagonal, Float64Array>;

/** Central differences, with just enough added diffusion to keep every rate of flow positive. */
function fillGenerator(bands: Bands, levels: Float64Array, span: Span, volScale: number): void {
  const last = levels.length - 1;
  for (let node = 0; node <= last; node++) {
    const level = levels[node];
    const drift = span.pull - span.speed * level;
    let down = 0;
    let up = 0;
    if (node === 0) up = Math.max(drift, 0) / (levels[1] - level);
    else if (node === last) down = Math.max(-drift, 0) / (level - levels[last - 1]);
    else {
      const below = level - levels[node - 1];
      const above = levels[node + 1] - level;
      const vol = volScale * localVolAt(span.slab, level / span.scale);
      const variance = Math.max((vol * level) ** 2, drift * above, -drift * below);
      down = (variance - drift * above) / (below * (below + above));
      up = (variance + drift * below) / (above * (below + above));
    }
    bands.lower[node] = down;
    bands.upper[node] = up;
    bands.diagonal[node] = -down - up;
  }
}

function stepBack(
  values: Float64Array,
  { generator, system, solver }: { generator: Bands; system: Bands; solver: TridiagonalSolver },
  length: number,
  implicit: number,
  [firstAlive, endAlive]: Range,
): void {
  const last = values.length - 1;
  let below = values[0];
  for (let node = 0; node <= last; node++) {
    const years = node >= firstAlive && node < endAlive ? length : 0;
    const lower = generator.lower[node] * years;
    const diagonal = generator.diagonal[node] * years;
    const upper = generator.upper[node] * years;
    const change =
      lower * below + diagonal * values[node] + upper * values[Math.min(node + 1, last)];
    below = values[node];
    values[node] += (1 - implicit) * change;
    system.lower[node] = -implicit * lower;
    system.diagonal[node] = 1 - implicit * diagonal;
    system.upper[node] = -implicit * upper;
  }
  solver.factor(system).solve(values);
}

function splineAt(level: number, levels: Float64Array, values: Float64Array): number {
  return new Spline(levels, values).at(level).value;
}
