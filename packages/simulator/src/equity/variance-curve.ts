import { DAY_MS, YEAR_MS, yearsBetween, type Instant } from '@vixd/market';
import { gaussLegendre, interpolate } from '@vixd/numerics';
import type { PricingMarket } from '../volatility-view.ts';
import type { SpxExpiry } from './spx-listings.ts';

const WINDOW_MS = 30 * DAY_MS;
const WINDOW = WINDOW_MS / YEAR_MS;
/** A future whose window adds less than this to those before it would bend the curve too much. */
const SHORTEST_STRETCH_MS = 14 * DAY_MS;
/** However much of a window an event takes, the rest keeps this share of its usual variance. */
const LEAST_SCALE = 0.25;
const CONVEXITY_YEARS = [0.01, 0.03, 0.06, 0.1, 0.15, 0.25, 0.4, 0.7, 1.2, 2, 3.5];

/**
 * The S&P 500's expected variance. It builds up on the variance clock at a rate that follows the
 * VX curve. Each stretch is then scaled, so that Cboe's calculation gives VIX, and so that the 30
 * days after a monthly future's settlement hold the mean square of that future.
 */
export class VarianceCurve {
  readonly #market: PricingMarket;
  #convexity = { revisedAt: NaN, logs: [0] };

  constructor(market: PricingMarket) {
    this.#market = market;
  }

  /** The total variance to each expiry, by its settlement. `futures` are settlements too. */
  totals(expiries: readonly SpxExpiry[], futures: readonly Instant[]): Map<Instant, number> {
    const { path, conventions } = this.#market;
    const now = path.time;
    const edges = futures.flatMap((start) => [start, start + WINDOW_MS]);
    const later = new Set([...expiries.map(({ settlesAt }) => settlesAt), ...edges]);
    const times = [now, ...[...later].filter((time) => time > now).sort((a, b) => a - b)];
    const totals = times.map(() => 0);
    for (let i = 1; i < times.length; i++) {
      const rate = this.#rateAt((times[i - 1] + times[i]) / 2);
      totals[i] = totals[i - 1] + rate * conventions.equityClock.years(times[i - 1], times[i]);
    }
    const totalTo = (time: Instant): number => interpolate(times, totals, time);
    const rescale = (from: Instant, to: Instant, scale: number): void => {
      const [base, top] = [totalTo(from), totalTo(to)];
      for (let i = 0; i < times.length; i++) {
        if (times[i] > from) totals[i] += (scale - 1) * (Math.min(totals[i], top) - base);
      }
    };

    const fridays = expiries.filter(({ endsAWeek }) => endsAWeek).map(({ settlesAt }) => settlesAt);
    const thirtyDays = interpolate(fridays, fridays.map(totalTo), now + WINDOW_MS);
    let fixedTo = fridays.find((time) => time > now + WINDOW_MS) ?? now + WINDOW_MS;
    rescale(now, fixedTo, (this.#meanSquare(now) * WINDOW) / thirtyDays);
    for (const start of futures) {
      const end = start + WINDOW_MS;
      if (end < fixedTo + SHORTEST_STRETCH_MS) continue;
      const from = Math.max(start, fixedTo);
      const wanted = this.#meanSquare(start) * WINDOW - (totalTo(from) - totalTo(start));
      rescale(from, end, Math.max(wanted / (totalTo(end) - totalTo(from)), LEAST_SCALE));
      fixedTo = end;
    }
    return new Map(times.map((time, i) => [time, totals[i]]));
  }

  /** That of the window which is centred on `time`. The first days carry the curve's slope back. */
  #rateAt(time: Instant): number {
    const now = this.#market.path.time;
    const start = time - WINDOW_MS / 2;
    if (start >= now) return this.#meanSquare(start);
    return this.#meanSquare(now) ** 2 / this.#meanSquare(2 * now - start);
  }

  /** The expected square of VIX at `time`, as a variance. */
  #meanSquare(time: Instant): number {
    const { path, view } = this.#market;
    if (this.#convexity.revisedAt !== view.revisedAt) {
      const logs = CONVEXITY_YEARS.map((years) => this.#logConvexity(years));
      this.#convexity = { revisedAt: view.revisedAt, logs };
    }
    const years = yearsBetween(path.time, time);
    const log = interpolate(CONVEXITY_YEARS, this.#convexity.logs, years);
    return (
      (path.forward(time) / 100) ** 2 * Math.exp(log * Math.min(years / CONVEXITY_YEARS[0], 1))
    );
  }

  /** The logarithm of a future's mean square at settlement over its square today. */
  #logConvexity(years: number): number {
    const { path, view } = this.#market;
    const settlesAt = path.time + years * YEAR_MS;
    const exposureAt = view.exposures(() => [{ settlesAt, share: 1 }], settlesAt);
    const { nodes, weights } = gaussLegendre(16);
    return nodes.reduce((sum, node, i) => {
      const time = path.time + ((node + 1) / 2) * years * YEAR_MS;
      const { variance, jumpsPerYear, meanJump } = exposureAt(time);
      const ofJumps = (2 * jumpsPerYear * meanJump ** 2) / ((1 - meanJump) * (1 - 2 * meanJump));
      return sum + (weights[i] / 2) * years * (variance + ofJumps);
    }, 0);
  }
}
