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
  const stop = (props.tabs.find(({ value }) => value === props.chosen) ?? props.tabs.at(0))?.value;
  return (
    <div
      ref={row}
      onKeyDown={moveFocus}
      class={props.class ?? 'tabs'}
      role="group"
      aria-label={props.label}
    >
      {props.tabs.map(({ value, label, ...attributes }) => (
        <button
          key={value}
          type="button"
          tabIndex={value === stop ? 0 : -1}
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

/** A row is one stop of the Tab key, however long it is. The arrows move along it. */
function moveFocus(event: KeyboardEvent): void {
  const tabs = [...(event.currentTarget as HTMLElement).querySelectorAll('button')];
  const at = tabs.indexOf(event.target as HTMLButtonElement);
  const next = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[event.key];
  if (next === undefined || event.altKey || event.metaKey) return;
  event.preventDefault();
  tabs.at(next % tabs.length)?.focus();
}

/** Scrolls a long row, and never the page. */
function revealChosen(row: HTMLElement): void {
  const tab = row.querySelector('[aria-pressed=true]')?.getBoundingClientRect();
  const { left, right } = row.getBoundingClientRect();
  if (!tab || (tab.left >= left && tab.right <= right)) return;
  row.scrollLeft += (tab.left + tab.right - left - right) / 2;
}
