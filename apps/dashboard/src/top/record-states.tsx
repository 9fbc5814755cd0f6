import type { Envelope } from '@vixd/records';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { LiveState } from '../live/connection.ts';
import { Remarks } from '../parts/panel.tsx';
import { Tabs } from '../parts/tabs.tsx';
import { ageOf, clockOf, dayOf } from '../times.ts';

/** From the fastest lane to the slowest. A family that is not here comes first. */
const ORDER = 'curve etp smiles local-vol analytics slv models risk alerts status'.split(' ');

/** Each record's status and age. Choosing one shows its reasons. */
export function RecordStates({ live: { records, now } }: { live: LiveState }): VNode {
  const [chosen, setChosen] = useState<string | undefined>(undefined);
  const rank = (name: string): number => ORDER.indexOf(name.split(':')[0]);
  const all = (Object.entries(records) as [string, Envelope][]).sort(
    ([a], [b]) => rank(a) - rank(b) || a.localeCompare(b),
  );
  const tabs = all.map(([name, { status, reasons, publishedAt }], index) => ({
    value: name,
    class: status,
    title: [`${name} is ${status}`, ...reasons].join('\n'),
    label: (
      <>
        <i class="light" role="img" aria-label={status} />
        <span class="name">{shortName(name, all[index - 1]?.[0])}</span>
        <span class="age">{ageOf(now - Date.parse(publishedAt))}</span>
      </>
    ),
  }));
  const shown = all.find(([name]) => name === chosen);
  const toggle = (name: string): void => setChosen(name === chosen ? undefined : name);
  return (
    <section class="record-states">
      <Tabs class="chips" label="Records" tabs={tabs} chosen={chosen} onChoose={toggle} />
      {shown && <RecordState name={shown[0]} record={shown[1]} />}
    </section>
  );
}

/** A family is named only at its first member. */
function shortName(name: string, previous = ''): string {
  const prefix = name.slice(0, name.indexOf(':') + 1);
  return previous.startsWith(prefix) ? name.slice(prefix.length) : name;
}

function RecordState({ name, record }: { name: string; record: Envelope }): VNode {
  return (
    <div class="record-state">
      <p>
        <a href={`v1/records/${encodeURIComponent(name)}`}>{name}</a> is {record.status}. Its quotes
        are of {clockOf(record.asOf)}, {dayOf(record.asOf)}.
      </p>
      <Remarks reasons={record.reasons} notes={record.notes} />
    </div>
  );
}
