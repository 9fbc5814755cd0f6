import { lognormalTimeValue } from '../time-value.ts';
import { complex } from './complex.ts';
import { logMoment, type AffineModel } from './transform.ts';

export interface Inversion {
  /** The integrand's size at which to stop. */
  cutoff: number;
  /** The distance in log strike at which the trapezoid rule's aliases lie. */
  period: number;
}

const PRECISE: Inversion = { cutoff: 1e-9, period: 24 };
const MAX_FREQUENCY = 4000;

/**
 * Their Proposition 2.2, moved to the line Re u = ½, where the moment exists whenever the future
 * does (Lewis 2001). Only the difference from a lognormal is integrated: that removes the poles,
 * so the trapezoid rule converges geometrically.
 */
export function fourierTimeValues(
  model: AffineModel,
  t: number,
  moneyness: readonly number[],
  { cutoff, period }: Inversion = PRECISE,
): number[] {
  const growth = logMoment(model, complex(1), t).re;
  const variance = -8 * (logMoment(model, complex(0.5), t).re - growth / 2);
  const spacing = (2 * Math.PI) / period;

  const real: number[] = [];
  const imaginary: number[] = [];
  for (let v = spacing; v < MAX_FREQUENCY; v += spacing) {
    const moment = logMoment(model, complex(0.5, v), t);
    const poles = v * v + 0.25;
    const size = Math.exp(moment.re - growth / 2) / poles;
    const phase = moment.im - v * growth;
    const lognormal = Math.exp((-variance * poles) / 2) / poles;
    real.push(lognormal - size * Math.cos(phase));
    imaginary.push(-size * Math.sin(phase));
    if (!(size + lognormal > cutoff)) break;
  }

  return moneyness.map((strike) => {
    const sum = sumWaves(real, imaginary, spacing * Math.log(strike));
    return lognormalTimeValue(strike, variance) + (Math.sqrt(strike) * spacing * sum) / Math.PI;
  });
}

/** The sum over n from 1 of a(n) cos(n angle) + b(n) sin(n angle), by Clenshaw's recurrence. */
function sumWaves(a: number[], b: number[], angle: number): number {
  const twiceCosine = 2 * Math.cos(angle);
  let a1 = 0;
  let a2 = 0;
  let b1 = 0;
  let b2 = 0;
  for (let n = a.length - 1; n >= 0; n--) {
    const nextA = a[n] - a2 + twiceCosine * a1;
    const nextB = b[n] - b2 + twiceCosine * b1;
    a2 = a1;
    a1 = nextA;
    b2 = b1;
    b1 = nextB;
  }
  return (a1 * twiceCosine) / 2 - a2 + b1 * Math.sin(angle);
}
