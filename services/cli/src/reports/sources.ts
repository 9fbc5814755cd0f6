import type { SourceGroup, SourceState } from '@vixd/records';
import { verdictOnSource } from '@vixd/sources';
import { textTable } from '../text-table.ts';

const count = (value: number): string => value.toLocaleString('en-US');

/** What one source has connected to, and what has quoted. */
export function sourceLines(source: SourceState): string[] {
  const { name, state, quotes, failures, groups } = source;
  const { reasons, notes } = verdictOnSource(source);
  const failed =
    failures > 0 ? `, ${count(failures)} failed connection${failures > 1 ? 's' : ''}` : '';
  const listed = groups.filter((group) => group.listed > 0);
  return [
    `Source ${name}: ${state}, ${count(quotes)} quote${quotes === 1 ? '' : 's'}${failed}`,
    ...(listed.length > 0 ? groupTable(listed) : []),
    ...reasons.map((text) => `  ! ${text}`),
    ...notes.map((text) => `  - ${text}`),
  ];
}

function groupTable(groups: SourceGroup[]): string[] {
  const examples = ({ listed, quoted, neverQuoted }: SourceGroup): string =>
    [...neverQuoted, ...(listed - quoted > neverQuoted.length ? ['...'] : [])].join(', ');
  return textTable<SourceGroup>(
    [
      { title: 'instruments', cell: ({ name }) => name, align: 'left' },
      { title: 'listed', cell: ({ listed }) => count(listed) },
      { title: 'quoted', cell: ({ quoted }) => count(quoted) },
      { title: 'never quoted', cell: examples, align: 'left' },
    ],
    groups,
  );
}
