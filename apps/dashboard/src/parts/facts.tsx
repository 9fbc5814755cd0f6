import type { ComponentChildren, VNode } from 'preact';

export type Fact = [label: string, value: ComponentChildren, hint?: string];

/** Labelled figures, side by side. */
export function Facts({ facts }: { facts: (Fact | false | null)[] }): VNode {
  return (
    <dl class="facts">
      {facts
        .filter((fact) => Array.isArray(fact))
        .map(([label, value, hint]) => (
          <div title={hint}>
            <dt>{label}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}
