import { localVolAt } from '@vixd/local-vol';
import { settlementTime, yearsBetween, type IsoDate } from '@vixd/market';
import type { Published, Slab } from '@vixd/records';
import { isJointProduct, simulateJoint } from '@vixd/slv';
import type { Unpriced } from '../market/unpriced.ts';
import type { Barrier, OptionTerms, SpreadOption } from '../positions/instrument.ts';
import type { SpreadPaths } from './calendar-spread.ts';
import type { EtpPaths } from './etp-barrier.ts';

type Simulation = ReturnType<typeof simulateJoint>;

/** The ETP is observed about once a day, within these bounds. */
const [FEWEST_STEPS, MOST_STEPS] = [16, 96];

/** Draws the paths that products need from the published joint model. */
export class JointModel {
  readonly #record: Published<'slv'> | undefined;
  readonly #sampling: { paths: number; seed: number };
  readonly #simulations = new Map<string, Simulation>();

  constructor(record: Published<'slv'> | undefined, sampling: { paths: number; seed: number }) {
    this.#record = record;
    this.#sampling = sampling;
  }

  spreadPaths(terms: SpreadOption): (SpreadPaths & { years: number }) | Unpriced {
    const run = this.#simulate(terms, () => 1);
    if ('reason' in run) return run;
    const modelled = jointExpiries(this.#record);
    const missing = [terms.expiry, terms.far].find((expiry) => !modelled.includes(expiry));
    if (missing) return { reason: `${missing} is not a monthly future of the joint model` };
    const { simulation, years } = run;
    const [near, far] = [terms.expiry, terms.far].map((expiry) =>
      simulation.future(expiry, 0).map(safeLog),
    );
    return { near, far, batches: simulation.batches, years };
  }

  /** `slabs` are VXX's local volatility, which is the joint model's variance at a given level. */
  etpPaths(
    terms: Barrier,
    { slabs, carry }: { slabs: Slab[]; carry: number },
  ): (EtpPaths & { years: number }) | Unpriced {
    if (!isJointProduct(terms.symbol)) {
      return { reason: `the joint model does not cover ${terms.symbol}` };
    }
    if (this.#record?.model && this.#record.VXX.slices.length === 0) {
      return { reason: 'the joint model was not fitted to VXX options' };
    }
    const daily = (years: number): number =>
      Math.min(Math.max(Math.ceil(365 * years), FEWEST_STEPS), MOST_STEPS);
    const run = this.#simulate(terms, daily);
    if ('reason' in run) return run;
    const { simulation, times, years } = run;
    const stepDeviations = times.map((t) => {
      const slab = slabs.find(({ to }) => to >= t - 1e-9) ?? slabs[slabs.length - 1];
      return localVolAt(slab, terms.barrier) * Math.sqrt(times[0]);
    });
    const logReturns = times.map((_, step) => simulation.etp(step).map(safeLog));
    return { logReturns, stepDeviations, carry: carry * years, batches: simulation.batches, years };
  }

  #simulate(
    { symbol, expiry }: OptionTerms,
    stepsFor: (years: number) => number,
  ): { simulation: Simulation; times: number[]; years: number } | Unpriced {
    const record = this.#record;
    if (!record?.model) {
      const cause = record?.reasons.at(0)?.replace(/\.$/, '');
      return { reason: `the joint model has no fit${cause ? ` (${cause})` : ''}` };
    }
    const { model } = record;
    const tenor = yearsBetween(Date.parse(record.asOf), settlementTime(symbol, expiry));
    if (tenor > model.horizon + 1e-6 || tenor <= 0) {
      const days = Math.floor(365 * model.horizon);
      return { reason: `it expires outside the ${days} days that the joint model covers` };
    }
    const years = Math.min(tenor, model.horizon);
    const steps = stepsFor(years);
    const times = Array.from({ length: steps }, (_, step) => years * ((step + 1) / steps));
    const key = `${symbol}:${expiry}`;
    const simulation =
      this.#simulations.get(key) ?? simulateJoint({ model, times, ...this.#sampling });
    this.#simulations.set(key, simulation);
    return { simulation, times, years };
  }
}

function safeLog(value: number): number {
  return Math.log(Math.max(value, 1e-9));
}

/** The monthly futures that the joint model covers. There are none without a fit. */
export function jointExpiries(record: Published<'slv'> | undefined): IsoDate[] {
  return record?.model?.futures.map(({ expiry }) => expiry) ?? [];
}
