import type { Right } from '@vixd/market';
import { blackPrice, interpolate, Spline } from '@vixd/numerics';
import { impliedVols } from './implied-vols.ts';

/** What a `smiles` record publishes of one expiry: the model's volatility at each quoted strike. */
export interface QuotedVols {
  strikes: number[];
  vols: number[];
}

/** Strikes in standard deviations from the forward: close at the money, wide in the wings. */
const NODES = Array.from({ length: 31 }, (_, node) => 1.5 * Math.sinh(0.19 * (node - 13)));
const AT_THE_MONEY = NODES.indexOf(0);
/** The smile ends where options are worth less than this share of the forward. */
const LEAST_TIME_VALUE = 1e-6;

/** One expiry's Black volatility at any strike. */
export class Smile {
  readonly t: number;
  readonly forward: number;
  readonly atmVol: number;
  /** The quoted strikes, rising. */
  readonly strikes: readonly number[];
  /** Volatility by ln(strike / forward). */
  readonly #shape: Spline;
  /**
   * The published volatilities less the shape's: next to nothing, except beyond its ends and for
   * the paper's methods, whose smiles do not come from solving their surface.
   */
  readonly #residuals: number[];

  /** Samples a model's undiscounted `calls`. There is none if it gives the money no volatility. */
  static sample(
    terms: { t: number; forward: number },
    calls: (strikes: number[]) => number[],
    quoted: QuotedVols = { strikes: [], vols: [] },
  ): Smile | undefined {
    const { t, forward } = terms;
    const volsAt = (places: number[]): (number | null)[] => {
      const strikes = places.map((place) => forward * Math.exp(place));
      const timeValues = calls(strikes).map((call, i) => call - Math.max(forward - strikes[i], 0));
      const visible = timeValues.map((value) => (value < LEAST_TIME_VALUE * forward ? 0 : value));
      return impliedVols(terms, strikes, visible);
    };
    const [atmVol] = t > 0 && forward > 0 ? volsAt([0]) : [null];
    if (atmVol === null) return undefined;

    const places = NODES.map((node) => node * atmVol * Math.sqrt(t));
    const vols = volsAt(places);
    const first = vols.lastIndexOf(null, AT_THE_MONEY) + 1;
    const gap = vols.indexOf(null, AT_THE_MONEY);
    const end = gap < 0 ? vols.length : gap;
    const shape = new Spline(places.slice(first, end), vols.slice(first, end) as number[]);
    return new Smile(terms, shape, quoted);
  }

  private constructor(
    { t, forward }: { t: number; forward: number },
    shape: Spline,
    { strikes, vols }: QuotedVols,
  ) {
    this.t = t;
    this.forward = forward;
    this.atmVol = shape.at(0).value;
    this.strikes = strikes;
    this.#shape = shape;
    this.#residuals = strikes.map(
      (strike, i) => vols[i] - shape.at(Math.log(strike / forward)).value,
    );
  }

  get quotedRange(): [lowest: number, highest: number] {
    return [this.strikes[0], this.strikes[this.strikes.length - 1]];
  }

  volAt(strike: number): number {
    return this.pointAt(strike).value;
  }

  /** With its derivatives in the log strike, when the smile has slid to be centred on `forward`. */
  pointAt(strike: number, forward = this.forward): ReturnType<Spline['at']> {
    const point = this.#shape.at(Math.log(strike / forward));
    if (this.strikes.length > 0) point.value += interpolate(this.strikes, this.#residuals, strike);
    return point;
  }

  /** The change in volatility per point of strike. */
  skewAt(strike: number, forward = this.forward): number {
    const step = 1e-5 * strike;
    const [below, above] = [-step, step].map((move) => this.pointAt(strike + move, forward).value);
    return (above - below) / (2 * step);
  }

  /** European and undiscounted; by default, of the right that is out of the money. */
  priceAt(strike: number, right: Right = strike < this.forward ? 'P' : 'C'): number {
    return blackPrice({ forward: this.forward, strike, t: this.t, vol: this.volAt(strike), right });
  }
}
