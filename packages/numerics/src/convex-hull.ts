/** The corners of the greatest convex curve on or below some points, which come in order of `xOf`. */
export function lowerHull<Item>(
  items: readonly Item[],
  xOf: (item: Item) => number,
  yOf: (item: Item) => number,
): Item[] {
  const hull: Item[] = [];
  for (const item of items) {
    while (hull.length >= 2) {
      const before = hull[hull.length - 2];
      const last = hull[hull.length - 1];
      const rise = (yOf(item) - yOf(before)) * (xOf(last) - xOf(before));
      if (yOf(last) <= yOf(before) + rise / (xOf(item) - xOf(before))) break;
      hull.pop();
    }
    hull.push(item);
  }
  return hull;
}
