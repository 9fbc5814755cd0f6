// Arithmetic on four particles at once. Every v128 in this kernel holds four 32-bit floats,
// unless its name says that it holds cells or positions.

export function all(value: f32): v128 {
  return f32x4.splat(value);
}

export function plus(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function minus(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function times(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

export function over(a: v128, b: v128): v128 {
  return f32x4.div(a, b);
}

export function square(a: v128): v128 {
  return f32x4.mul(a, a);
}

// The pseudo-minimum and pseudo-maximum are one instruction; the NaN-aware ones are eight.
export function atMost(a: v128, limit: v128): v128 {
  return f32x4.pmin(a, limit);
}

export function atLeast(a: v128, limit: v128): v128 {
  return f32x4.pmax(a, limit);
}

// The four interleavings that transpose a 4 x 4 block, between "by particle" and "by quantity".
export function lowSingles(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 0, 4, 1, 5);
}

export function highSingles(a: v128, b: v128): v128 {
  return v128.shuffle<f32>(a, b, 2, 6, 3, 7);
}

export function lowPair(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}

export function highPair(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}
