import type { VNode } from 'preact';
import { exists } from '../figures.ts';
import type { Sample } from '../live/day-history.ts';
import { extentOf } from './axes.ts';

const MAX_POINTS = 150;

/** The shape of one field's day. */
export function Sparkline({ samples, field }: { samples: Sample[]; field: string }): VNode | null {
  const stride = Math.ceil(samples.length / MAX_POINTS);
  const points = samples.flatMap(({ at, values: { [field]: value } }, index) => {
    const isKept = index % stride === 0 || index === samples.length - 1;
    return isKept && exists(value) ? [[at, value]] : [];
  });
  if (points.length < 2) return null;
  const [xs, ys] = [0, 1].map((axis) => sharesOfExtent(points.map((point) => point[axis])));
  return (
    <svg class="sparkline" viewBox="0 0 1 1" preserveAspectRatio="none" aria-hidden="true">
      <polyline points={xs.map((x, index) => `${x},${1 - ys[index]}`).join(' ')} />
    </svg>
  );
}

function sharesOfExtent(values: number[]): number[] {
  const [low, high] = extentOf(values);
  return values.map((value) => (high > low ? (value - low) / (high - low) : 0.5));
}
