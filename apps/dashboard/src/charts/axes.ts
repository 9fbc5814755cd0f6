import { exists, fixed, plain, type Figure } from '../figures.ts';
import { clockOf } from '../times.ts';

export interface Tick {
  value: number;
  text: string;
}

export interface Axis {
  /** With its unit. */
  label: string;
  min: number;
  max: number;
  scale: keyof typeof SCALES;
  /** In order of importance: a tick that would crowd an earlier one is left out. */
  ticks: (pixels: number) => Tick[];
}

export const SCALES = {
  linear: { forward: (value: number) => value, back: (value: number) => value },
  log: { forward: Math.log, back: Math.exp },
  sqrt: { forward: Math.sqrt, back: (value: number) => value * value },
};

const PIXELS_A_TICK = 44;
const TIME_STEPS_SECONDS = [10, 30, 60, 120, 300, 600, 900, 1800, 3600];
const LOG_MULTIPLES = [1, 2, 5, 3, 1.5, 4, 7, 2.5, 6, 8, 1.2];
const TENORS_DAYS = [0, 30, 90, 180, 365, 730, 1825, 1095, 7, 60, 270, 545, 120, 14];

export function extentOf(values: Figure[]): [number, number] {
  const found = values.filter(exists);
  if (found.length === 0) return [0, 1];
  return [found.reduce((a, b) => Math.min(a, b)), found.reduce((a, b) => Math.max(a, b))];
}

/** Spans the values with a margin, and ends on round numbers so that it seldom moves. */
export function linearAxis(label: string, values: Figure[], leastSpan: number): Axis {
  const [low, high] = extentOf(values);
  const margin = Math.max(0.06 * (high - low), (leastSpan - (high - low)) / 2);
  const grain = roundStep((high - low + 2 * margin) / 20);
  const floor = Math.floor((low - margin) / grain) * grain;
  const [min, max] = [
    low > 0 ? Math.max(0, floor) : floor,
    Math.ceil((high + margin) / grain) * grain,
  ];
  return { label, min, max, scale: 'linear', ticks: (pixels) => evenTicks(min, max, pixels) };
}

/** For strikes and levels, which are listed far further above the money than below. */
export function logAxis(label: string, values: Figure[], margin = 0.03): Axis {
  const [low, high] = extentOf(values);
  const stretch = Math.max(high / low, 1.2) ** margin;
  const [min, max] = [low / stretch, high * stretch];
  const decades = [-2, -1, 0, 1, 2, 3, 4].map((power) => 10 ** power);
  const roundest = LOG_MULTIPLES.flatMap((multiple) => decades.map((decade) => multiple * decade));
  const ticks = (pixels: number): Tick[] =>
    max / min < 4
      ? evenTicks(min, max, pixels)
      : roundest.map((value) => ({ value, text: plain(value) }));
  return { label, min, max, scale: 'log', ticks };
}

/** Days on a square-root scale, which leaves room for the weekly expiries. */
export function tenorAxis(label: string, maxDays: number): Axis {
  const ticks = TENORS_DAYS.map((value) => ({ value, text: String(value) }));
  return { label, min: 0, max: maxDays, scale: 'sqrt', ticks: () => ticks };
}

/** In milliseconds. New York is whole hours from UTC, so round steps fall on round times. */
export function timeAxis(first: number, last: number): Axis {
  const span = Math.max(last - first, 30_000);
  const [min, max] = [first - 0.01 * span, first + 1.04 * span];
  const ticks = (pixels: number): Tick[] => {
    const wanted = (span / 1000 / pixels) * 70;
    const seconds = TIME_STEPS_SECONDS.find((step) => step >= wanted) ?? 3600;
    return multiplesOf(1000 * seconds, min, max).map((value) => ({
      value,
      text: clockOf(value).slice(0, seconds < 60 ? 8 : 5),
    }));
  };
  return { label: 'Market time, New York', min, max, scale: 'linear', ticks };
}

/** The ticks that lie on the axis and have room, in ascending order. */
export function placedTicks(axis: Axis, pixels: number, gapOf: (tick: Tick) => number): Tick[] {
  const { forward } = SCALES[axis.scale];
  const perUnit = pixels / (forward(axis.max) - forward(axis.min));
  const placed: Tick[] = [];
  for (const tick of axis.ticks(pixels)) {
    const crowds = ({ value }: Tick): boolean =>
      Math.abs(forward(value) - forward(tick.value)) * perUnit < gapOf(tick);
    const isOnAxis = tick.value >= axis.min && tick.value <= axis.max;
    if (isOnAxis && !placed.some(crowds)) placed.push(tick);
  }
  return placed.sort((a, b) => a.value - b.value);
}

function evenTicks(min: number, max: number, pixels: number): Tick[] {
  const step = roundStep((max - min) / Math.max(4, pixels / PIXELS_A_TICK + 3));
  const digits = Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
  return multiplesOf(step, min, max).map((value) => ({ value, text: fixed(value, digits) }));
}

function multiplesOf(step: number, min: number, max: number): number[] {
  const first = Math.ceil(min / step);
  const length = Math.floor(max / step) - first + 1;
  return Array.from({ length }, (_, index) => (first + index) * step);
}

/** The least of 1, 2, 5, 10, 20... at any power of ten that reaches `least`. */
function roundStep(least: number): number {
  const decade = 10 ** Math.floor(Math.log10(least));
  return decade * ([1, 2, 5].find((multiple) => multiple * decade >= least) ?? 10);
}
