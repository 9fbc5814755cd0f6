import { forwardCurve, parityForwards } from '@vixd/chains';
import { productTable, valueProducts } from '@vixd/etp';
import { fitCurve, fitSettingsSchema, SurfaceFitter } from '@vixd/local-vol';
import { Book, isoTime, standardCalendar as calendar, type Snapshot } from '@vixd/market';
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
  readonly #book = new Book({ rate: 0 });
  readonly #settings = fitSettingsSchema.parse({});
  readonly #fitters = { VIX: this.#fitter('VIX'), VXX: this.#fitter('VXX') };
  #time = START;

  constructor() {
    for (const quote of this.#market.opening()) this.#book.apply(quote);
  }

  next(): Refit {
    for (const quote of this.#market.advanceTo((this.#time += STEP_MS))) this.#book.apply(quote);
    const snapshot = this.#book.snapshot();
    if (!snapshot) throw new Error('The simulated market has no quotes.');
    const [vix, vxx] = [this.#fitters.VIX.fit(snapshot), this.#fitters.VXX.fit(snapshot)];
    const results = {
      ...this.#tickResults(snapshot),
      ...{ 'smiles:VIX': vix.smiles, 'local-vol:VIX': vix.localVol },
      ...{ 'smiles:VXX': vxx.smiles, 'local-vol:VXX': vxx.localVol },
    };
    const envelope = { asOf: isoTime(snapshot.marketTime), origin: snapshot.origin };
    const stamped = Object.entries(results).map(([name, body]) => [name, { ...envelope, ...body }]);
    return {
      // As the service gets them, so that nothing is cached from one fit to the next.
      records: JSON.parse(JSON.stringify(Object.fromEntries(stamped))) as RecordSet,
      fitMs: { VIX: vix.smiles.fitMs, VXX: vxx.smiles.fitMs },
    };
  }

  #fitter(symbol: 'VIX' | 'VXX'): SurfaceFitter {
    return new SurfaceFitter({ symbol, calendar, settings: this.#settings, now: processorMs });
  }

  #tickResults(ticks: Snapshot): Record<string, object> {
    const forwards = forwardCurve({ ticks, parity: parityForwards(ticks), calendar });
    const etps = valueProducts({ ticks, forwards, calendar, products: productTable() });
    return {
      curve: fitCurve({ ticks, forwards, calendar, settings: this.#settings }),
      ...Object.fromEntries(etps.map((etp) => [`etp:${etp.symbol}`, etp])),
    };
  }
}
