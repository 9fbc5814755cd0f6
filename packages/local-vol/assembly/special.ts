// Special functions on two numbers at once, good to a few units in the last place.
import { Doubles } from './doubles';

/** Chebyshev's fit of (x + 5) R(x) in z = 8 / (x + 5) - 1, highest power first. */
const MILLS = changetype<Doubles>(
  memory.data<f64>([
    3.8682082086808914e-8, 9.260216288387643e-8, -4.559744692919489e-7, -7.897336609079152e-7,
    3.0301295922897376e-6, 3.4059186204094062e-6, -1.5956879648025604e-5, -1.075278321320933e-5,
    7.819523983931333e-5, 3.765164390111515e-5, -0.000388704983448693, -0.00025685591794266557,
    0.001985780151882489, 0.0027875065629595036, -0.008979017926964832, -0.0304365216377394,
    0.001615237697526478, 0.2285228910847129, 0.7899415257506436, 1.6661728137629286,
    2.587923693541013, 3.1505617922238325, 3.0819402579793413, 2.4367223896808303,
  ]),
);
const MILLS_TERMS = 24;
/** The series of 2 atanh(s) / s in s², highest power first. */
const ATANH = changetype<Doubles>(
  memory.data<f64>([
    2.0 / 19,
    2.0 / 17,
    2.0 / 15,
    2.0 / 13,
    2.0 / 11,
    2.0 / 9,
    2.0 / 7,
    2.0 / 5,
    2.0 / 3,
    2.0,
  ]),
);
const ATANH_TERMS = 10;

export class Pair {
  /** Mills's ratio R(x) = N(-x) / n(x), for x from -1 up. */
  @inline
  static millsRatio(x: v128): v128 {
    const u = f64x2.div(f64x2.splat(1), f64x2.add(x, f64x2.splat(5)));
    const z = f64x2.sub(f64x2.mul(f64x2.splat(8), u), f64x2.splat(1));
    return f64x2.mul(u, Pair.polynomial(MILLS, MILLS_TERMS, z));
  }

  /** For positive, normal numbers: x = 2ⁿ m with m within √2 of one, and log m = 2 atanh((m - 1) / (m + 1)). */
  @inline
  static log(x: v128): v128 {
    const rootHalf = i64x2.splat(reinterpret<i64>(Math.SQRT1_2));
    const exponent = i64x2.shr_s(i64x2.sub(x, rootHalf), 52);
    const mantissa = i64x2.sub(x, i64x2.shl(exponent, 52));
    const n = f64x2.convert_low_i32x4_s(v128.shuffle<i32>(exponent, exponent, 0, 2, 0, 2));
    const one = f64x2.splat(1);
    const s = f64x2.div(f64x2.sub(mantissa, one), f64x2.add(mantissa, one));
    const series = f64x2.mul(s, Pair.polynomial(ATANH, ATANH_TERMS, f64x2.mul(s, s)));
    return f64x2.add(f64x2.mul(n, f64x2.splat(Math.LN2)), series);
  }

  /** Horner's rule on the odd and the even powers side by side. `terms` is even. */
  @inline
  static polynomial(coefficients: Doubles, terms: i32, x: v128): v128 {
    const square = f64x2.mul(x, x);
    let odd = coefficients.twice(0);
    let even = coefficients.twice(1);
    for (let i = 2; i < terms; i += 2) {
      odd = f64x2.add(f64x2.mul(odd, square), coefficients.twice(i));
      even = f64x2.add(f64x2.mul(even, square), coefficients.twice(i + 1));
    }
    return f64x2.add(f64x2.mul(odd, x), even);
  }
}
