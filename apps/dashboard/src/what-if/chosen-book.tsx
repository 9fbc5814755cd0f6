import type { VNode } from 'preact';
import { useChoice } from '../address.ts';
import type { LiveState } from '../live/connection.ts';
import { Tabs } from '../parts/tabs.tsx';

interface ChosenBook {
  /** Undefined while no book of the chosen name is published. */
  name: string | undefined;
  lacking: string;
  tabs: VNode;
}

/** The page's book, without subscribing to its record. */
export function useChosenBook({ envelopes }: LiveState): ChosenBook {
  const [picked, onChoose] = useChoice('book');
  const isPart = (name: string): number => Number(name !== 'total');
  const names = Object.keys(envelopes)
    .flatMap((name) => /^risk:(.+)$/s.exec(name)?.[1] ?? [])
    .sort((a, b) => isPart(a) - isPart(b) || a.localeCompare(b));
  const chosen = picked?.trim() || names.at(0);
  const tabs = names.map((value) => ({ value, label: value, title: value }));
  return {
    name: names.find((name) => name === chosen),
    lacking:
      names.length > 0
        ? `There is no book named “${chosen}”.`
        : 'No positions are loaded. Give vixd a file of them with --positions.',
    tabs: <Tabs label="Book" tabs={tabs} chosen={chosen} onChoose={onChoose} />,
  };
}
