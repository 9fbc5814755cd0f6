import { SurfaceCalibrator, TickCalibrator } from '@vixd/calibration';
import { deskConfigSchema } from '@vixd/desk';
import { standardCalendar as calendar, isoTime, QuoteCache } from '@vixd/market';
import type { RecordSet } from '@vixd/records';
import { SimulatedMarket } from '@vixd/simulator';

const START = Date.parse('2026-03-05T15:00:00Z');
const STEP_MS = 5000;

export interface Refit {
  records: RecordSet;
  /** The time of each surface's warm fit. */
  fitMs: { VIX: number; VXX: number };
}

/** The clock of both sides of the comparison. Other work on the machine does not move it. */
export function processorMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** The simulated market, refitted as it moves. Real files have no moving chains of both markets. */
export class MovingMarket {
  readonly #market = new SimulatedMarket({ seed: 1, regime: 'calm', start: START, calendar });
  readonly #cache = new QuoteCache({ rate: 0 });
  readonly #setup = { desk: deskConfigSchema.parse({}), calendar, now: processorMs };
  readonly #surfaces = new SurfaceCalibrator(this.#setup);
  readonly #ticks = new TickCalibrator(this.#setup);
  #time = START;

  constructor() {
    for (const quote of this.#market.opening()) this.#cache.apply(quote);
  }

  next(): Refit {
    for (const quote of this.#market.advanceTo((this.#time += STEP_MS))) this.#cache.apply(quote);
    const snapshot = this.#cache.snapshot();
    if (!snapshot) throw new Error('The simulated market has no quotes.');
    const { records, parity, fit } = this.#surfaces.calibrate(snapshot, this.#ticks.curve);
    const results = { ...this.#ticks.calibrate(snapshot, parity), ...records };
    const envelope = { asOf: isoTime(snapshot.marketTime), origin: snapshot.origin };
    const stamped = Object.entries(results).map(([name, body]) => [name, { ...envelope, ...body }]);
    return {
      // As the service gets them, so that nothing is cached from one fit to the next.
      records: JSON.parse(JSON.stringify(Object.fromEntries(stamped))) as RecordSet,
      fitMs: { VIX: fit.VIX.smiles.fitMs, VXX: fit.VXX.smiles.fitMs },
    };
  }
}
