import { blackImpliedVol } from '@vixd/numerics';
import type { SliceState } from './market-state.ts';
import { Spline } from './spline.ts';

/** One expiry's volatilities as they were fitted. */
export interface Smile {
  t: number;
  forward: number;
  rate: number;
  /** The underlying's drift: zero for a future. */
  carry: number;
  atmVol: number;
  /** Volatility by ln(strike / forward). */
  shape: Spline;
  /** The quoted strikes, and the tiny amounts that make their volatilities the published ones. */
  strikes: readonly number[];
  offsets: readonly number[];
  doubt: string | undefined;
}

type Curve = Pick<Smile, 'atmVol' | 'shape' | 'strikes' | 'offsets'>;

/** Strikes in standard deviations from the forward: close at the money, wide in the wings. */
const NODES = Array.from({ length: 31 }, (_, node) => 1.5 * Math.sinh(0.19 * (node - 13)));
const AT_THE_MONEY = NODES.indexOf(0);
/** The smile ends where options are worth less than this share of the forward. */
const LEAST_TIME_VALUE = 1e-6;

/** Samples a model's undiscounted `calls`. It has no smile if it gives the money no volatility. */
export function sampleSmile(
  calls: (strikes: number[]) => number[],
  { t, forward, slice }: { t: number; forward: number; slice: SliceState | undefined },
): Curve | undefined {
  const volOf = (price: number, strike: number): number | null =>
    price - Math.max(forward - strike, 0) < LEAST_TIME_VALUE * forward
      ? null
      : blackImpliedVol({ price, forward, strike, t, right: 'C' }).vol;
  const atmVol = volOf(calls([forward])[0], forward);
  if (atmVol === null) return undefined;

  const places = NODES.map((node) => node * atmVol * Math.sqrt(t));
  const strikes = places.map((place) => forward * Math.exp(place));
  const vols = calls(strikes).map((price, node) => volOf(price, strikes[node]));
  const first = vols.lastIndexOf(null, AT_THE_MONEY) + 1;
  const gap = vols.indexOf(null, AT_THE_MONEY);
  const end = gap < 0 ? vols.length : gap;
  const shape = new Spline(places.slice(first, end), vols.slice(first, end) as number[]);

  const quoted = slice ?? { strikes: [], vols: [] };
  const offsets = quoted.strikes.map(
    (strike, index) => quoted.vols[index] - shape.at(Math.log(strike / forward)).value,
  );
  return { atmVol, shape, strikes: quoted.strikes, offsets };
}

export function offsetAt({ strikes, offsets }: Smile, strike: number): number {
  let low = 0;
  let high = strikes.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (strikes[middle] === strike) return offsets[middle];
    if (strikes[middle] < strike) low = middle + 1;
    else high = middle;
  }
  return 0;
}
