import type { VNode } from 'preact';
import { Tabs } from './tabs.tsx';

interface PickerProps {
  label: string;
  values: string[];
  chosen: string;
  onChoose: (value: string) => void;
}

/** Tabs for two values, a menu for more, and nothing when there is no choice. */
export function Picker({ label, values, chosen, onChoose }: PickerProps): VNode | null {
  if (values.length < 2) return null;
  if (values.length === 2) {
    const tabs = values.map((value) => ({ value, label: value }));
    return <Tabs label={label} tabs={tabs} chosen={chosen} onChoose={onChoose} />;
  }
  return (
    <select
      class="picker"
      aria-label={label}
      value={chosen}
      onChange={(event) => onChoose(event.currentTarget.value)}
    >
      {values.map((value) => (
        <option key={value}>{value}</option>
      ))}
    </select>
  );
}
