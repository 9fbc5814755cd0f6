import { complex, type Complex } from './complex.ts';
import { lognormalTimeValue } from './time-value.ts';

export interface Inversion {
  /** The integrand's size at which to stop. */
  cutoff: number;
  /** The distance in log strike at which the trapezoid rule's aliases lie. */
  period: number;
  /** The frequency at which to stop in any case. */
  highest?: number;
}

/**
 * Options from the logarithm of E[S^u], on the line Re u = ½, where the moment exists whenever the
 * forward does (Lewis 2001). Only the difference from a lognormal is integrated: that removes the poles,
 * so the trapezoid rule converges geometrically.
 */
export function invertMoments(
  logMoment: (u: Complex) => Complex,
  moneyness: readonly number[],
  inversionFor: (deviation: number) => Inversion,
): number[] {
  const growth = logMoment(complex(1)).re;
  const variance = -8 * (logMoment(complex(0.5)).re - growth / 2);
  const { cutoff, period, highest = 4000 } = inversionFor(Math.sqrt(variance));
  const spacing = (2 * Math.PI) / period;

  const real: number[] = [];
  const imaginary: number[] = [];
  for (let v = spacing; v < highest; v += spacing) {
    const moment = logMoment(complex(0.5, v));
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

/** For laws of any width: SPX's over a week is fifty times narrower than VIX's over half a year. */
export function scaledInversion(isFine: boolean): (deviation: number) => Inversion {
  const [cutoff, period, highest] = isFine ? [1e-7, 48, 120] : [2e-5, 18, 30];
  return (deviation) => ({
    cutoff: cutoff * deviation * deviation,
    period: period * deviation,
    highest: highest / deviation,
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
