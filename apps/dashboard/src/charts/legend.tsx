import type { VNode } from 'preact';
import type { Colour } from '../theme.ts';
import type { Mark } from './painter.ts';

export type Key = [
  shape: Mark | 'line' | 'dashes' | 'dots' | 'bar' | 'band',
  colour: Colour,
  label: string,
];

export function Legend({ keys }: { keys: (Key | false)[] }): VNode {
  return (
    <ul class="legend">
      {keys
        .filter((key) => key !== false)
        .map(([shape, colour, label]) => (
          <li>
            <Swatch shape={shape} colour={colour} />
            {label}
          </li>
        ))}
    </ul>
  );
}

export function Swatch({ shape, colour }: { shape: Key[0]; colour: Colour }): VNode {
  return <i class={`swatch ${shape}`} style={{ color: `var(--${colour})` }} />;
}
