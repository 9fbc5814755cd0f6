import type { Search } from './dynamics.ts';

/** A search's numbers as a point that least squares can move. */
export interface Space extends Record<'start' | 'lower' | 'upper', number[]> {
  unsearched: string[];
  atLimit: (point: Float64Array) => string[];
  valuesOf: (point: Float64Array) => Record<string, number>;
  /** The same for two points whose VIX prices are. */
  vixKeyOf: (point: Float64Array) => string;
}

export function spaceOf({ ranges }: Search, hasSpx: boolean): Space {
  const all = Object.entries(ranges);
  const searched = all.filter(([, { isSpxOnly }]) => hasSpx || !isSpxOnly);
  const ends = (end: 'start' | 'lower' | 'upper'): number[] =>
    searched.map(([, range]) => (range.isScale ? Math.log(range[end]) : range[end]));
  return {
    start: ends('start'),
    lower: ends('lower'),
    upper: ends('upper'),
    unsearched: all.filter((entry) => !searched.includes(entry)).map(([name]) => name),
    atLimit: (point) =>
      searched.flatMap(([name], i) =>
        [ends('lower')[i], ends('upper')[i]].includes(point[i]) ? name : [],
      ),
    valuesOf: (point) => {
      const values = Object.fromEntries(all.map(([name, { start }]) => [name, start]));
      searched.forEach(([name, { isScale }], i) => {
        values[name] = isScale ? Math.exp(point[i]) : point[i];
      });
      return values;
    },
    vixKeyOf: (point) => searched.map(([, { isSpxOnly }], i) => (isSpxOnly ? 0 : point[i])).join(),
  };
}
