import type { Envelope, RecordName, Status } from '@vixd/records';
import type { VNode } from 'preact';
import { useContext, useState } from 'preact/hooks';
import type { LiveState } from '../live/connection.ts';
import { Remarks } from '../parts/panel.tsx';
import { Tabs, type Tab } from '../parts/tabs.tsx';
import { recordsPath } from '../past/archive.ts';
import { ViewContext } from '../past/view.ts';
import { ageOf, clockOf, dayOf, isoSeconds } from '../times.ts';

type Named = [name: string, record: Envelope];

/** From the fastest lane to the slowest. A family that is not here comes first. */
const ORDER =
  'curve equity etp smiles local-vol relative-value analytics context slv models risk alerts status'.split(
    ' ',
  );
/** A family with more members shares one chip. */
const MOST_APART = 3;
const WORST_FIRST: Status[] = ['stale', 'degraded', 'unavailable', 'ok'];

const familyOf = (name: string): string => name.split(':')[0];

/** Each record's status and age. Choosing one shows its reasons, and a family its members. */
export function RecordStates({ live: { envelopes, now } }: { live: LiveState }): VNode {
  const [chosen, setChosen] = useState<string | undefined>(undefined);
  const rank = (name: string): number => ORDER.indexOf(familyOf(name));
  const all = (Object.entries(envelopes) as Named[]).sort(
    ([a], [b]) => rank(a) - rank(b) || a.localeCompare(b),
  );
  const membersOf = (family: string): Named[] => all.filter(([name]) => familyOf(name) === family);
  const tabs = [...new Set(all.map(([name]) => familyOf(name)))].flatMap((family) => {
    const members = membersOf(family);
    return members.length > MOST_APART ? familyChip(family, members, now) : chipsOf(members, now);
  });
  const family = familyOf(chosen ?? '');
  const isOpen = membersOf(family).length > MOST_APART;
  const top = isOpen ? family : chosen;
  const shown = all.find(([name]) => name === chosen);
  return (
    <section class="record-states">
      <Tabs
        class="chips"
        label="Records"
        tabs={tabs}
        chosen={top}
        onChoose={(name) => setChosen(name === top ? undefined : name)}
      />
      {isOpen && (
        <Tabs
          class="chips members"
          label={family}
          tabs={chipsOf(membersOf(family), now)}
          chosen={chosen}
          onChoose={(name) => setChosen(name === chosen ? family : name)}
        />
      )}
      {shown && <RecordState name={shown[0]} record={shown[1]} />}
    </section>
  );
}

/** A family is named only at its first member. */
function chipsOf(members: Named[], now: number): Tab<string>[] {
  return members.map(([name, { status, reasons, publishedAt }], index) => ({
    value: name,
    class: status,
    title: [`${name} is ${status}`, ...reasons].join('\n'),
    label: labelOf(
      members[index - 1]?.[0].includes(':') ? memberOf(name) : name,
      status,
      now - Date.parse(publishedAt),
    ),
  }));
}

/** With its worst member's status and its oldest member's age. It names those that are worst. */
function familyChip(family: string, members: Named[], now: number): Tab<string> {
  const having = (status: Status): string[] =>
    members.filter(([, record]) => record.status === status).map(([name]) => memberOf(name));
  const status = WORST_FIRST.find((each) => having(each).length > 0) ?? 'ok';
  const worst = having(status);
  const which = worst.length > 2 ? `${worst.length} ${status}` : worst.join(', ');
  const name = `${family} ×${members.length}${worst.length < members.length ? `: ${which}` : ''}`;
  const oldest = Math.min(...members.map(([, { publishedAt }]) => Date.parse(publishedAt)));
  return {
    value: family,
    class: status,
    title: members.map(([name, record]) => `${name} is ${record.status}`).join('\n'),
    label: labelOf(name, status, now - oldest),
  };
}

function memberOf(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

function labelOf(name: string, status: Status, ageMs: number): VNode {
  return (
    <>
      <i class="light" role="img" aria-label={status} />
      <span class="name">{name}</span>
      <span class="age">{ageOf(ageMs)}</span>
    </>
  );
}

function RecordState({ name, record }: { name: string; record: Envelope }): VNode {
  const { at } = useContext(ViewContext);
  const address = at
    ? recordsPath(isoSeconds(at), name as RecordName)
    : `v1/records/${encodeURIComponent(name)}`;
  return (
    <div class="record-state">
      <p>
        <a href={address}>{name}</a> {at ? 'was' : 'is'} {record.status}. Its quotes are of{' '}
        {clockOf(record.asOf)}, {dayOf(record.asOf)}.
      </p>
      <Remarks reasons={record.reasons} notes={record.notes} />
    </div>
  );
}
