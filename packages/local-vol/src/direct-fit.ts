import type { Chain } from '@vixd/chains';
import type { IsoDate } from '@vixd/market';
import type { Slab } from '@vixd/records';
import { volNear } from './at-the-money.ts';
import type { Drift } from './drift.ts';
import { openInterval } from './interval.ts';
import { loadKernel, MAX_QUOTES, type Kernel } from './kernel.ts';
import { placeKnots, type Knots } from './knots.ts';
import { RESOLUTIONS } from './pricer.ts';
import { localVolAt } from './slab.ts';

/** A chain with its volatility at the money. */
export interface Target {
  chain: Chain;
  vol: number;
}

/** Undiscounted European calls of one expiry: at each of its rows' strikes, and at its forward. */
export interface ModelCalls {
  calls: number[];
  atTheMoney: number;
}

export interface FittedSurface {
  slabs: Slab[];
  /** One for each target. */
  prices: ModelCalls[];
}

/** Each expiry's last fit, from which the next one starts. */
export type WarmStart = Map<IsoDate, { knots: Knots; vols: number[] }>;
const [BEND, TILT, LEVEL, TOL, D0, D1] = [0.3, 0.1, 0.05, 0.002, 10, 0.3];

/** Fits λ itself, a slab to an expiry, each from the distribution that the one before leaves. */
export function fitDirectly(targets: Target[], drift: Drift, warm: WarmStart): FittedSurface {
  const kernel = loadKernel();
  const slabs: Slab[] = [];
  const prices: ModelCalls[] = [];
  kernel.setCurve(drift.forwardAt(0), 0);
  for (const { chain, vol } of targets) {
    const before = slabs.at(-1);
    const last = warm.get(chain.expiry);
    const deviation = Math.min(Math.max(vol * Math.sqrt(chain.t), 1e-3), 2.5);
    const knots = placeKnots(chain, deviation, last?.knots);
    const { levels, spacing } = knots;
    openInterval(
      kernel,
      drift,
      { from: before?.to ?? 0, to: chain.t, levels, deviation },
      RESOLUTIONS.fast,
    );

    const guide = last ? { levels: last.knots.levels, vols: last.vols } : before;
    const start =
      knots === last?.knots
        ? last.vols
        : levels.map((level) =>
            guide ? localVolAt(guide, level) : Math.max(volNear(chain, level), 0.05),
          );
    kernel.vols.set(start);
    const quotes = addQuotes(kernel, chain);
    kernel.setSmoothness(
      BEND / spacing ** 3,
      TILT / spacing,
      LEVEL * spacing,
      deviation / Math.sqrt(chain.t),
    );
    kernel.fit(TOL * (quotes + 10), last ? D1 : D0);

    const vols = levels.map((_, k) => kernel.vols[k]);
    warm.set(chain.expiry, { knots, vols });
    slabs.push({ to: chain.t, levels, vols });
    const calls = chain.rows.map(({ strike }) => kernel.callAt(strike));
    prices.push({ calls, atTheMoney: kernel.callAt(chain.forward) });
  }
  return { slabs, prices };
}

function addQuotes(kernel: Kernel, { bands, forward }: Chain): number {
  kernel.clearQuotes();
  const stride = Math.ceil(bands.length / MAX_QUOTES);
  let bids = 0;
  for (let i = 0; i < bands.length; i += stride) {
    const { quote, strike, low, high } = bands[i];
    const pull = quote.bid === undefined ? 0 : 1;
    kernel.addQuote(strike, Math.max(low, forward - strike, 0), high, pull);
    bids += pull;
  }
  return bids;
}
