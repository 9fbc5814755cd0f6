import { buildChains } from '@vixd/chains';
import type { Calendar, Snapshot } from '@vixd/market';
import {
  unavailable,
  verdictOf,
  type Assessed,
  type Curve,
  type LocalVol,
  type Smiles,
} from '@vixd/records';
import { volAtTheMoney } from './at-the-money.ts';
import { fitCurve } from './curve.ts';
import { fitDirectly, type WarmStart } from './direct-fit.ts';
import { driftOf } from './pricer.ts';
import type { FitSettings } from './settings.ts';
import { sliceOf } from './slice.ts';

export interface FitterOptions {
  symbol: 'VIX' | 'VXX';
  calendar: Calendar;
  settings: FitSettings;
  /** A clock in milliseconds, for `fitMs`. */
  now: () => number;
}

export interface FitResult {
  smiles: Assessed<Smiles>;
  localVol: Assessed<LocalVol>;
}

/** Fits one underlying's smiles and local volatility, each time starting from its last fit. */
export class SurfaceFitter {
  readonly #options: FitterOptions;
  readonly #warm: WarmStart = new Map();
  #curve: Curve | undefined;

  constructor(options: FitterOptions) {
    this.#options = options;
  }

  fit(snapshot: Snapshot): FitResult {
    const { symbol, calendar, settings, now } = this.#options;
    const started = now();
    const built = buildChains({ snapshot, symbol, calendar });
    const { forwards, spot } = built;
    let { chains } = built;
    if (chains.length === 0) {
      const verdict = unavailable(`There are no ${symbol} options that can be fitted.`);
      return {
        smiles: { fitMs: 0, slices: [], ...verdict },
        localVol: { spot: null, slabs: [], ...verdict },
      };
    }
    let frame: LocalVol = {
      spot: spot ?? null,
      slabs: [],
      forwards: chains.map(({ t, forward }) => ({ t, forward })),
    };
    if (symbol === 'VIX') {
      const curve = fitCurve({
        ticks: snapshot,
        forwards,
        calendar,
        settings,
        previous: this.#curve,
      });
      this.#curve = curve;
      chains = chains.filter(({ expiry }) => curve.points.some((point) => point.expiry === expiry));
      frame = {
        spot: curve.spot,
        slabs: [],
        meanReversion: curve.meanReversion,
        points: curve.points,
      };
    }
    const targets = chains.map((chain) => ({ chain, vol: volAtTheMoney(chain).mid }));
    const { slabs, prices } = fitDirectly(targets, driftOf(frame), this.#warm);
    const slices = chains.map((chain, i) => sliceOf(chain, prices[i], spot));
    const verdict = verdictOf(
      built.skipped.map(({ expiry, reason }) => `${expiry} is left out. ${reason}`),
    );
    return {
      smiles: { fitMs: now() - started, slices, ...verdict },
      localVol: { ...frame, slabs, ...verdict },
    };
  }
}
