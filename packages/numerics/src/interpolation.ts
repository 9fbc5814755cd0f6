/** A point between two neighbours of a rising list: the lower one, and the upper one's share. */
export interface Bracket {
  index: number;
  share: number;
}

/** Beyond either end, that end takes everything. */
export function bracket(xs: ArrayLike<number>, x: number): Bracket {
  if (xs.length < 2 || x <= xs[0]) return { index: 0, share: 0 };
  let index = 0;
  let above = xs.length - 1;
  while (above - index > 1) {
    const middle = (index + above) >> 1;
    if (xs[middle] < x) index = middle;
    else above = middle;
  }
  return { index, share: Math.min(1, (x - xs[index]) / (xs[above] - xs[index])) };
}

export function valueAt(ys: ArrayLike<number>, { index, share }: Bracket): number {
  return share === 0 ? ys[index] : ys[index] + share * (ys[index + 1] - ys[index]);
}

/** Linear between the points, and flat outside them. */
export function interpolate(xs: ArrayLike<number>, ys: ArrayLike<number>, x: number): number {
  return valueAt(ys, bracket(xs, x));
}

/** Linear in the logarithm of `x` between the points, and flat outside them. */
export function interpolateInLog(xs: ArrayLike<number>, ys: ArrayLike<number>, x: number): number {
  const { index, share } = bracket(xs, x);
  if (share === 0 || share === 1) return ys[index + share];
  return valueAt(ys, {
    index,
    share: Math.log(x / xs[index]) / Math.log(xs[index + 1] / xs[index]),
  });
}
