/** Numbers at a fixed address, with no header and no bounds checks. */
@unmanaged
export class Doubles {
  @inline
  @operator('[]')
  get(index: i32): f64 {
    return load<f64>(changetype<usize>(this) + (index << 3));
  }

  @inline
  @operator('[]=')
  set(index: i32, value: f64): void {
    store<f64>(changetype<usize>(this) + (index << 3), value);
  }

  /** This number and the next. */
  @inline
  pair(index: i32): v128 {
    return v128.load(changetype<usize>(this) + (index << 3));
  }

  @inline
  setPair(index: i32, value: v128): void {
    v128.store(changetype<usize>(this) + (index << 3), value);
  }

  /** One number in both lanes. */
  @inline
  twice(index: i32): v128 {
    return v128.load64_splat(changetype<usize>(this) + (index << 3));
  }

  /** The numbers from `index` on. */
  @inline
  from(index: i32): Doubles {
    return changetype<Doubles>(changetype<usize>(this) + (index << 3));
  }

  @inline
  copy(source: Doubles, count: i32): void {
    memory.copy(changetype<usize>(this), changetype<usize>(source), count << 3);
  }
}

/** The same in single precision. */
@unmanaged
export class Singles {
  @inline
  @operator('[]')
  get(index: i32): f32 {
    return load<f32>(changetype<usize>(this) + (index << 2));
  }

  /** This number and the next, as doubles. */
  @inline
  pair(index: i32): v128 {
    return f64x2.promote_low_f32x4(v128.load64_zero(changetype<usize>(this) + (index << 2)));
  }

  /** Rounds two doubles into this place and the next. */
  @inline
  setPair(index: i32, value: v128): void {
    v128.store64_lane(changetype<usize>(this) + (index << 2), f32x4.demote_f64x2_zero(value), 0);
  }

  /** One number in all four lanes. */
  @inline
  spread(index: i32): v128 {
    return v128.load32_splat(changetype<usize>(this) + (index << 2));
  }
}

/** `count` is a multiple of four. */
export function dot(a: Doubles, b: Doubles, count: i32): f64 {
  let even = f64x2.splat(0);
  let odd = f64x2.splat(0);
  for (let i = 0; i < count; i += 4) {
    even = f64x2.add(even, f64x2.mul(a.pair(i), b.pair(i)));
    odd = f64x2.add(odd, f64x2.mul(a.pair(i + 2), b.pair(i + 2)));
  }
  const total = f64x2.add(even, odd);
  return f64x2.extract_lane(total, 0) + f64x2.extract_lane(total, 1);
}

/** Adds `factor` times `source` to `target`. `count` is even. */
export function addScaled(target: Doubles, source: Doubles, factor: f64, count: i32): void {
  const factors = f64x2.splat(factor);
  for (let i = 0; i < count; i += 2) {
    target.setPair(i, f64x2.add(target.pair(i), f64x2.mul(factors, source.pair(i))));
  }
}
