import { buildChains, exclusionOf, type Chain, type Chains } from '@vixd/chains';
import type { Calendar, Snapshot } from '@vixd/market';
import {
  unavailable,
  verdictOf,
  type Assessed,
  type Curve,
  type LocalVol,
  type Smiles,
} from '@vixd/records';
import { blockingOutliers, calendarOutliers } from './calendar-arbitrage.ts';
import { fitCurve } from './curve.ts';
import { DirectFit } from './direct/direct-fit.ts';
import type { Drift } from './drift.ts';
import { DrimusFarkasFit } from './drimus-farkas/construction.ts';
import { driftOf, SurfacePricer } from './pricer.ts';
import type { FitSettings } from './settings.ts';
import { sliceOf } from './slice.ts';
import {
  targetOf,
  type FittedSurface,
  type ModelCalls,
  type SurfaceMethod,
  type Target,
} from './target.ts';
import { assessFit } from './verdict.ts';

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

/** A surface's spot and drift, and the chains that lie on it. */
type Frame = Assessed<{ dynamics: Omit<LocalVol, 'slabs'>; chains: Chain[] }>;

const METHODS: Record<FitSettings['method'], () => SurfaceMethod> = {
  direct: () => new DirectFit(),
  'drimus-farkas-1': () => new DrimusFarkasFit('I'),
  'drimus-farkas-2': () => new DrimusFarkasFit('II'),
};

const CALENDAR_ARBITRAGE = 'The expiry is a calendar arbitrage against the others.';

/** Fits one underlying's smiles and local volatility, each time starting from its last fit. */
export class SurfaceFitter {
  readonly #options: FitterOptions;
  readonly #method: SurfaceMethod;
  #curve: Curve | undefined;

  constructor(options: FitterOptions) {
    this.#options = options;
    this.#method = METHODS[options.symbol === 'VIX' ? options.settings.method : 'direct']();
  }

  fit(snapshot: Snapshot): FitResult {
    const { symbol, calendar, now } = this.#options;
    const started = now();
    const built = buildChains({ snapshot, symbol, calendar });
    const frame = symbol === 'VIX' ? this.#onCurve(snapshot, built) : onCarry(built);
    if (frame.chains.length === 0) return nothingFitted(symbol, built, now() - started);

    const targets = frame.chains.map(targetOf);
    const { slabs, prices, fitted } = this.#fitWithoutOutliers(targets, driftOf(frame.dynamics));
    const localVol = { ...frame.dynamics, slabs };

    const { spot } = built;
    const skipped = [...built.skipped];
    const slices = targets.map((target) => {
      const { chain } = target;
      if (fitted.includes(target)) return sliceOf(chain, prices[fitted.indexOf(target)], spot);
      skipped.push({ expiry: chain.expiry, reason: CALENDAR_ARBITRAGE });
      return sliceOf(withoutQuotes(chain), interpolated(localVol, chain), spot);
    });
    const { reasons, notes } = assessFit({ snapshot, symbol, fitted, slices, skipped, spot });
    const verdict = verdictOf([...frame.reasons, ...reasons], [...frame.notes, ...notes]);
    return {
      smiles: { fitMs: now() - started, slices, ...verdict },
      localVol: { ...localVol, ...verdict },
    };
  }

  #fitWithoutOutliers(targets: Target[], drift: Drift): FittedSurface & { fitted: Target[] } {
    let fitted = targets;
    let outliers = calendarOutliers(targets, drift);
    for (;;) {
      fitted = fitted.filter((target) => !outliers.includes(target));
      const { slabs, prices } = this.#method.fit(fitted, drift);
      outliers = blockingOutliers(fitted, prices);
      if (outliers.length === 0) return { slabs, prices, fitted };
    }
  }

  #onCurve(ticks: Snapshot, { chains, forwards }: Chains): Frame {
    const { calendar, settings } = this.#options;
    const curve = fitCurve({ ticks, forwards, calendar, settings, previous: this.#curve });
    this.#curve = curve;
    const { spot, meanReversion, points } = curve;
    return {
      dynamics: { spot, meanReversion, points },
      chains: chains.filter(({ expiry }) => points.some((point) => point.expiry === expiry)),
      ...verdictOf(curve.reasons, curve.notes),
    };
  }
}

function onCarry({ chains, spot }: Chains): Frame {
  const forwards = chains.map(({ t, forward }) => ({ t, forward }));
  return { dynamics: { spot: spot ?? null, forwards }, chains, ...verdictOf([]) };
}

function withoutQuotes(chain: Chain): Chain {
  const dropped = chain.bands.map((band) => exclusionOf(band, CALENDAR_ARBITRAGE));
  return { ...chain, bands: [], excluded: [...chain.excluded, ...dropped] };
}

/** An expiry that is left out still has prices: those of the surface that the others give. */
function interpolated(localVol: LocalVol, { t, forward, rows }: Chain): ModelCalls {
  const strikes = rows.map(({ strike }) => strike);
  const [atTheMoney, ...calls] = new SurfacePricer(localVol).calls(t, [forward, ...strikes]);
  return { calls, atTheMoney };
}

function nothingFitted(symbol: string, { skipped }: Chains, fitMs: number): FitResult {
  const verdict = unavailable(
    `There are no ${symbol} options ${skipped.length > 0 ? 'that can be fitted' : 'with a bid and an ask'}.`,
    ...skipped.map(({ expiry, reason }) => `${expiry} is left out of the fit. ${reason}`),
  );
  return {
    smiles: { fitMs, slices: [], ...verdict },
    localVol: { spot: null, slabs: [], ...verdict },
  };
}
