import {
  buildChains,
  exclusionOf,
  type Chain,
  type Chains,
  type ParityForward,
  type SkippedExpiry,
} from '@vixd/chains';
import { yieldPoints, type Calendar, type OptionSpec, type Snapshot } from '@vixd/market';
import {
  unavailable,
  verdictOf,
  type Assessed,
  type Curve,
  type LocalVol,
  type Slice,
  type Smiles,
} from '@vixd/records';
import { blockingOutliers, calendarOutliers } from './calendar-arbitrage.ts';
import { fitCurve } from './curve.ts';
import { DirectFit } from './direct/direct-fit.ts';
import type { Drift } from './drift.ts';
import { DrimusFarkasFit } from './drimus-farkas/construction.ts';
import { isMuchTheSame, repriceGap, type RepriceGap } from './reprice-gap.ts';
import type { FitSettings } from './settings.ts';
import { sliceOf } from './slice.ts';
import { driftOf, LocalVolSolver } from './solver.ts';
import {
  targetOf,
  type FittedSurface,
  type ModelCalls,
  type SurfaceMethod,
  type Target,
} from './target.ts';
import { assessFit } from './verdict.ts';

export interface FitterOptions {
  spec: OptionSpec;
  calendar: Calendar;
  settings: FitSettings;
  /** A clock in milliseconds, for `fitMs`. */
  now: () => number;
}

export interface FitResult {
  smiles: Assessed<Smiles>;
  localVol: Assessed<LocalVol>;
  /** For options on futures: the forwards that put-call parity gives. */
  parity: ParityForward[];
}

/** A surface's spot and drift, and the chains that lie on it. */
type Frame = Assessed<{ dynamics: Omit<LocalVol, 'slabs'>; chains: Chain[] }>;

/** A surface with its smiles. */
interface Solved {
  localVol: LocalVol;
  slices: Slice[];
  fitted: Target[];
  skipped: SkippedExpiry[];
}

/** One expiry as it was last fitted. It has no prices of its own if it was left out. */
interface Held {
  target: Target;
  prices: ModelCalls | undefined;
  slice: Slice;
}

/** The fit moves to grids this many times finer over the first gap, and back under the second. */
const FINER = { gridScale: 2, from: 0.005, until: 0.003 };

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
  #gridScale: number | undefined;
  #checked: { localVol: LocalVol; gap: RepriceGap } | undefined;
  #held = new Map<Chain, Held>();

  constructor(options: FitterOptions) {
    this.#options = options;
    this.#method =
      METHODS[options.spec.forward === 'future' ? options.settings.method : 'direct']();
  }

  /** `published` is the last `curve` record, whose choices of k and of spot stand while they can. */
  fit(snapshot: Snapshot, published?: Curve): FitResult {
    return this.#fit(snapshot, published);
  }

  /**
   * Fits only the expiries whose quotes or forward have changed, and those that they disturb. The
   * other slices stay as they were, each with the `t` of its own fit. Such smiles come from no one
   * surface, so `localVol` has no slabs. With nothing fitted before, it is `fit`.
   */
  refit(snapshot: Snapshot, published?: Curve): FitResult {
    const { smiles, localVol, parity } = this.#fit(snapshot, published, this.#checked?.gap);
    return { smiles, localVol: { ...localVol, slabs: [] }, parity };
  }

  /** A refit is given the gap that the last whole fit measured. */
  #fit(snapshot: Snapshot, published?: Curve, gap?: RepriceGap): FitResult {
    const { spec, calendar, now } = this.#options;
    const started = now();
    const held = gap && this.#method instanceof DirectFit ? [...this.#held.keys()] : [];
    const built = buildChains({ snapshot, spec, calendar, held });
    const frame =
      spec.forward === 'future' ? this.#onCurve(snapshot, built, published) : onCarry(built);
    if (frame.chains.length === 0) return nothingFitted(spec.symbol, built, now() - started);

    const { spot, parity, hasParity } = built;
    const targets = frame.chains.map((chain) => this.#held.get(chain)?.target ?? targetOf(chain));
    const exercisedAt = spec.exercise === 'american' ? spot : undefined;
    const solve = (): Solved => this.#solve(targets, frame, gap !== undefined, exercisedAt);
    const { localVol, ...solved } = gap ? { ...solve(), gap } : this.#checkedFit(solve);
    const skipped = [...built.skipped, ...solved.skipped];
    const market = { snapshot, spec, calendar, spot, parity, hasParity };
    const { reasons, notes, doubts } = assessFit({ ...solved, ...market, skipped });
    const verdict = verdictOf([...frame.reasons, ...reasons], [...frame.notes, ...notes]);
    const yields = yieldPoints(snapshot);
    return {
      smiles: {
        fitMs: now() - started,
        slices: solved.slices,
        ...(doubts && { doubts }),
        ...verdict,
      },
      localVol: { ...localVol, repriceGap: solved.gap.size, ...(yields && { yields }), ...verdict },
      parity,
    };
  }

  /**
   * A fit can meet its quotes through the errors of its own grid, so the surface is solved again on
   * a finer and wider one whenever it has changed. If the two differ, the fit's grid is refined.
   */
  #checkedFit(solve: () => Solved): Solved & { gap: RepriceGap } {
    let solved = solve();
    const known = this.#checked;
    if (known && known.gap.size <= FINER.from && isMuchTheSame(known.localVol, solved.localVol)) {
      return { ...solved, gap: known.gap };
    }
    let gap = repriceGap(solved.localVol, solved.slices);
    if (this.#gridScale !== undefined) {
      if (gapOnUsualGrid(solved) < FINER.until) this.#gridScale = undefined;
    } else if (gap.size > FINER.from && this.#method instanceof DirectFit) {
      this.#gridScale = FINER.gridScale;
      solved = solve();
      gap = repriceGap(solved.localVol, solved.slices);
    }
    this.#checked = { localVol: solved.localVol, gap };
    return { ...solved, gap };
  }

  #solve(targets: Target[], { dynamics }: Frame, isRefit: boolean, exercisedAt?: number): Solved {
    const { slabs, prices, fitted } = this.#fitWithoutOutliers(targets, driftOf(dynamics), isRefit);
    const localVol = { ...dynamics, slabs };
    const skipped: SkippedExpiry[] = [];
    const held = targets.map((target): Held => {
      const { chain } = target;
      const own = fitted.includes(target) ? prices[fitted.indexOf(target)] : undefined;
      if (!own)
        skipped.push({ name: chain.name, expiry: chain.expiry, reason: CALENDAR_ARBITRAGE });
      const known = this.#held.get(chain);
      if (own && known?.prices === own) return known;
      const slice = own
        ? sliceOf(chain, own, exercisedAt)
        : sliceOf(withoutQuotes(chain), interpolated(localVol, chain), exercisedAt);
      return { target, prices: own, slice };
    });
    this.#held = new Map(held.map((one) => [one.target.chain, one]));
    return { localVol, slices: held.map(({ slice }) => slice), fitted, skipped };
  }

  #fitWithoutOutliers(
    targets: Target[],
    drift: Drift,
    isRefit: boolean,
  ): FittedSurface & { fitted: Target[] } {
    let fitted = targets;
    let outliers = calendarOutliers(targets, drift);
    for (;;) {
      fitted = fitted.filter((target) => !outliers.includes(target));
      const { slabs, prices } = this.#method.fit(fitted, drift, this.#gridScale, isRefit);
      outliers = blockingOutliers(fitted, prices);
      if (outliers.length === 0) return { slabs, prices, fitted };
    }
  }

  #onCurve(ticks: Snapshot, { chains, forwards }: Chains, previous?: Curve): Frame {
    const { calendar, settings } = this.#options;
    const curve = fitCurve({ ticks, forwards, calendar, settings, previous });
    const { spot, meanReversion, points } = curve;
    return {
      dynamics: { spot, meanReversion, points },
      chains: chains.filter(({ expiry }) => points.some((point) => point.expiry === expiry)),
      ...verdictOf(curve.reasons, curve.notes),
    };
  }
}

function gapOnUsualGrid({ localVol, slices }: Solved): number {
  const slabs = localVol.slabs.map((slab) => ({ ...slab, gridScale: undefined }));
  return repriceGap({ ...localVol, slabs }, slices, { resolution: 'fit' }).size;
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
  const [atTheMoney, ...calls] = new LocalVolSolver(localVol).calls(t, [forward, ...strikes]);
  return { calls, atTheMoney };
}

function nothingFitted(symbol: string, { skipped, parity }: Chains, fitMs: number): FitResult {
  const verdict = unavailable(
    `There are no ${symbol} options ${skipped.length > 0 ? 'that can be fitted' : 'with a bid and an ask'}.`,
    ...skipped.map(({ name, reason }) => `${name} is left out of the fit. ${reason}`),
  );
  return {
    smiles: { fitMs, slices: [], ...verdict },
    localVol: { spot: null, slabs: [], ...verdict },
    parity,
  };
}
