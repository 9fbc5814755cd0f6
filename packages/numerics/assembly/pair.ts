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
    2.0 / 23,
    2.0 / 21,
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
const ATANH_TERMS = 12;
/** The series of (exp(r) - 1) / r, highest power first. */
const EXP = changetype<Doubles>(
  memory.data<f64>([
    1.0 / 479001600,
    1.0 / 39916800,
    1.0 / 3628800,
    1.0 / 362880,
    1.0 / 40320,
    1.0 / 5040,
    1.0 / 720,
    1.0 / 120,
    1.0 / 24,
    1.0 / 6,
    0.5,
    1.0,
  ]),
);
const EXP_TERMS = 12;
/** Adding this rounds a number to a whole one, which then stands in the lowest bits. */
const ROUNDER: f64 = 6755399441055744;
const MAX_EXPONENT: f64 = 700;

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

  /** x = n log 2 + r, so exp(x) = 2ⁿ exp(r). Far below zero it is zero. */
  @inline
  static exp(x: v128): v128 {
    const bounded = f64x2.pmin(x, f64x2.splat(MAX_EXPONENT));
    const rounded = f64x2.add(f64x2.mul(bounded, f64x2.splat(Math.LOG2E)), f64x2.splat(ROUNDER));
    const n = f64x2.sub(rounded, f64x2.splat(ROUNDER));
    const r = f64x2.sub(bounded, f64x2.mul(n, f64x2.splat(Math.LN2)));
    const series = f64x2.add(f64x2.splat(1), f64x2.mul(r, Pair.polynomial(EXP, EXP_TERMS, r)));
    const scaled = i64x2.add(series, i64x2.shl(rounded, 52));
    return v128.andnot(scaled, f64x2.lt(x, f64x2.splat(-MAX_EXPONENT)));
  }

  @inline
  static of(first: f64, second: f64): v128 {
    return f64x2.replace_lane(f64x2.splat(first), 1, second);
  }

  /** The sum of each vector's two numbers. */
  @inline
  static sums(a: v128, b: v128): v128 {
    return f64x2.add(v128.shuffle<f64>(a, b, 0, 2), v128.shuffle<f64>(a, b, 1, 3));
  }

  @inline
  static swapped(x: v128): v128 {
    return v128.shuffle<f64>(x, x, 1, 0);
  }

  /** Horner's rule in x⁴, on cubics that do not wait for each other. `terms` is 12 or 24. */
  @inline
  static polynomial(coefficients: Doubles, terms: i32, x: v128): v128 {
    const square = f64x2.mul(x, x);
    const fourth = f64x2.mul(square, square);
    let sum = Pair.cubic(coefficients, 0, x);
    sum = f64x2.add(f64x2.mul(sum, fourth), Pair.cubic(coefficients, 4, x));
    sum = f64x2.add(f64x2.mul(sum, fourth), Pair.cubic(coefficients, 8, x));
    if (terms == 12) return sum;
    sum = f64x2.add(f64x2.mul(sum, fourth), Pair.cubic(coefficients, 12, x));
    sum = f64x2.add(f64x2.mul(sum, fourth), Pair.cubic(coefficients, 16, x));
    return f64x2.add(f64x2.mul(sum, fourth), Pair.cubic(coefficients, 20, x));
  }

  @inline
  static cubic(coefficients: Doubles, first: i32, x: v128): v128 {
    const line = f64x2.add(f64x2.mul(coefficients.twice(first), x), coefficients.twice(first + 1));
    const parabola = f64x2.add(f64x2.mul(line, x), coefficients.twice(first + 2));
    return f64x2.add(f64x2.mul(parabola, x), coefficients.twice(first + 3));
  }
}
