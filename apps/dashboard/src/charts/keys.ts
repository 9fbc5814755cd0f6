import { SCALES } from './axes.ts';
import type { Cursor, Plot } from './plot.ts';

/** Where the keys have put a chart's cursor. */
export interface Place {
  index: number;
  /** Its height, as a share of the axis. Only an area has a use for it. */
  height: number;
}

const ACROSS: Partial<Record<string, number>> = {
  ArrowLeft: -1,
  ArrowRight: 1,
  PageUp: -10,
  PageDown: 10,
  Home: -Infinity,
  End: Infinity,
};
const UPWARD: Partial<Record<string, number>> = { ArrowUp: 0.05, ArrowDown: -0.05 };

const within = (value: number, most: number): number => Math.max(0, Math.min(value, most));

export function startOn({ xs }: Plot): Place {
  return { index: Math.floor(xs.length / 2), height: 0.5 };
}

/** Undefined for a key that is not the chart's. */
export function placeAfter(key: string, from: Place | undefined, plot: Plot): Place | undefined {
  const [across, upward] = [ACROSS[key], plot.isArea ? UPWARD[key] : undefined];
  if (across === undefined && upward === undefined) return undefined;
  const { index, height } = from ?? startOn(plot);
  const last = plot.xs.length - 1;
  return {
    index: within(Math.min(index, last) + (across ?? 0), last),
    height: within(height + (upward ?? 0), 1),
  };
}

/** The plot may have lost points since the key was pressed. */
export function cursorAt({ xs, y }: Plot, place: Place): Cursor {
  const index = within(place.index, xs.length - 1);
  const { forward, back } = SCALES[y.scale];
  const [low, high] = [forward(y.min), forward(y.max)];
  return { index, x: xs[index], y: back(low + place.height * (high - low)) };
}
