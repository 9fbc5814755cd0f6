import type { ComponentChildren, VNode } from 'preact';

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
  return (
    <div class={props.class ?? 'tabs'} role="group" aria-label={props.label}>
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
