import type { VNode } from 'preact';
import type { LiveState } from '../live/connection.ts';
import { useBookChoice } from '../live/members.ts';
import { Tabs } from '../parts/tabs.tsx';

interface ChosenBook {
  /** Undefined while no book of the chosen name is published. */
  name: string | undefined;
  lacking: string;
  tabs: VNode;
}

export function useChosenBook(live: LiveState): ChosenBook {
  const { values, chosen, onChoose, lacking } = useBookChoice(live);
  const tabs = values.map((value) => ({ value, label: value, title: value }));
  return {
    name: values.find((name) => name === chosen),
    lacking,
    tabs: <Tabs label="Book" tabs={tabs} chosen={chosen} onChoose={onChoose} />,
  };
}
