import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';

export interface Tab<Value> {
  value: Value;
  label: ComponentChildren;
  title?: string;
  class?: string;
}

interface TabsProps<Value> {
  label: string;
  tabs: Tab<Value>[];
  chosen: Value | undefined;
  onChoose: (value: Value) => void;
  class?: string;
}

export function Tabs<Value extends string>(props: TabsProps<Value>): VNode {
  const row = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (row.current) revealChosen(row.current);
  }, [props.chosen]);
  return (
    <div ref={row} class={props.class ?? 'tabs'} role="group" aria-label={props.label}>
      {props.tabs.map(({ value, label, ...attributes }) => (
        <button
          key={value}
          type="button"
          aria-pressed={value === props.chosen}
          onClick={() => props.onChoose(value)}
          {...attributes}
        >
          {label}
        </button>
      ))}
    </div>
  );
}

/** Scrolls a long row, and never the page. */
function revealChosen(row: HTMLElement): void {
  const tab = row.querySelector('[aria-pressed=true]')?.getBoundingClientRect();
  const { left, right } = row.getBoundingClientRect();
  if (!tab || (tab.left >= left && tab.right <= right)) return;
  row.scrollLeft += (tab.left + tab.right - left - right) / 2;
}
