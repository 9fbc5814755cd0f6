import { createRandom, gaussHermite } from '@vixd/numerics';
import type { FuturesPaths } from '../etp-simulation.ts';
import type { EtpRequest } from '../model.ts';
import { VIX_WINDOW } from '../vix-market.ts';
import { meanVariance, Variances, type DoubleMeanReverting } from './variances.ts';

const DAY = 1 / 365;
const LONGEST_STEP = 2 * DAY;
/** Of each variance's axis: its nodes, and its top as a multiple of the greater variance now. */
const AXES = { fast: { nodes: 80, top: 150 }, slow: { nodes: 30, top: 20 } };

export function futuresPaths(
  model: DoubleMeanReverting,
  { paths, seed }: Pick<EtpRequest, 'paths' | 'seed'>,
): FuturesPaths {
  const random = createRandom(seed);
  const [variances, table] = [new Variances(model, paths, true), new FutureTable(model)];
  const shocks = [new Float64Array(paths), new Float64Array(paths)];
  let now = 0;
  return {
    advanceTo: (t) => {
      const steps = Math.ceil((t - now) / LONGEST_STEP);
      for (let step = 0; step < steps; step++) {
        variances.advance((t - now) / steps, shocks.map(random.fillNormal));
      }
      now = t;
    },
    price: ({ t }, prices) => table.price(t - now, variances, prices),
  };
}

/**
 * A future has no formula, but the mean of VIX² does. The future over the root of that mean varies
 * slowly, so it is tabulated in the fourth roots of v and v', a day at a time back from expiry.
 */
class FutureTable {
  readonly #model: DoubleMeanReverting;
  readonly #perNode: { fast: number; slow: number };
  readonly #nodes: Variances;
  /** Where each node can be a day later, and with what chances. */
  readonly #next: Variances;
  readonly #chances: number[];
  readonly #byDay: Float64Array[];

  constructor(model: DoubleMeanReverting) {
    const { fast, slow } = AXES;
    const perNode = ({ nodes, top }: typeof fast): number =>
      (nodes - 1) / (top * Math.max(model.z1, model.z2)) ** 0.25;
    this.#model = model;
    this.#perNode = { fast: perNode(fast), slow: perNode(slow) };
    const count = fast.nodes * slow.nodes;
    const spread = (copies: number): Variances => {
      const states = new Variances(model, count * copies, false);
      states.fast.forEach((_, i) => {
        const node = Math.floor(i / copies);
        states.fast[i] = ((node % fast.nodes) / this.#perNode.fast) ** 4;
        states.slow[i] = (Math.floor(node / fast.nodes) / this.#perNode.slow) ** 4;
      });
      return states;
    };
    const { nodes, weights } = gaussHermite(3);
    this.#nodes = spread(1);
    this.#next = spread(9);
    this.#next.advance(DAY, [
      this.#next.fast.map((_, i) => nodes[i % 3]),
      this.#next.fast.map((_, i) => nodes[Math.floor(i / 3) % 3]),
    ]);
    this.#chances = [...weights].flatMap((outer) => [...weights].map((inner) => outer * inner));
    this.#byDay = [new Float64Array(count).fill(1)];
  }

  price(years: number, states: Variances, prices: Float64Array): void {
    const days = Math.max(years / DAY, 0);
    const [before, after] = [this.#ratios(Math.floor(days)), this.#ratios(Math.floor(days) + 1)];
    const ratios = before.map((ratio, node) => ratio + (days % 1) * (after[node] - ratio));
    this.#read(ratios, days * DAY, states, prices);
  }

  #ratios(days: number): Float64Array {
    const { fast, slow } = this.#nodes;
    for (let day = this.#byDay.length; day <= days; day++) {
      const later = new Float64Array(this.#next.fast.length);
      this.#read(this.#byDay[day - 1], (day - 1) * DAY, this.#next, later);
      const mean = meanVariance(this.#model, day * DAY, day * DAY + VIX_WINDOW);
      const ratios = fast.map((v, node) => {
        const price = this.#chances.reduce((sum, p, i) => sum + p * later[9 * node + i], 0);
        return price / (100 * Math.sqrt(mean(v, slow[node])));
      });
      this.#byDay.push(ratios);
    }
    return this.#byDay[days];
  }

  #read(ratios: Float64Array, years: number, states: Variances, prices: Float64Array): void {
    const { fast, slow } = states;
    const mean = meanVariance(this.#model, years, years + VIX_WINDOW);
    const [width, perFast, perSlow] = [AXES.fast.nodes, this.#perNode.fast, this.#perNode.slow];
    const [lastX, lastY] = [width - 1.001, AXES.slow.nodes - 1.001];
    for (let i = 0; i < prices.length; i++) {
      const x = Math.min(perFast * Math.sqrt(Math.sqrt(fast[i])), lastX);
      const y = Math.min(perSlow * Math.sqrt(Math.sqrt(slow[i])), lastY);
      const at = (y | 0) * width + (x | 0);
      const along = x - (x | 0);
      const low = ratios[at] + along * (ratios[at + 1] - ratios[at]);
      const high = ratios[at + width] + along * (ratios[at + width + 1] - ratios[at + width]);
      prices[i] = 100 * Math.sqrt(mean(fast[i], slow[i])) * (low + (y - (y | 0)) * (high - low));
    }
  }
}
