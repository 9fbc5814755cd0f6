import type { VNode } from 'preact';
import { useChoice } from '../address.ts';
import type { LiveState } from '../live/connection.ts';
import { Tabs } from '../parts/tabs.tsx';

export const NO_BOOKS = 'No positions are loaded. Give vixd a file of them with --positions.';

/** The page's book, without subscribing to its record. It has no `name` while there are no books. */
export function useChosenBook({ envelopes }: LiveState): { name?: string; tabs: VNode } {
  const [picked, onChoose] = useChoice('book');
  const isPart = (name: string): number => Number(name !== 'total');
  const names = Object.keys(envelopes)
    .flatMap((name) => /^risk:(.+)$/s.exec(name)?.[1] ?? [])
    .sort((a, b) => isPart(a) - isPart(b) || a.localeCompare(b));
  const name = names.length > 0 ? picked?.trim() || names[0] : undefined;
  const tabs = names.map((value) => ({ value, label: value, title: value }));
  return { name, tabs: <Tabs label="Book" tabs={tabs} chosen={name} onChoose={onChoose} /> };
}
