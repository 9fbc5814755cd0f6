import { familyOf, type Envelope, type RecordName, type Status } from '@vixd/records';
import type { VNode } from 'preact';
import { useContext, useState } from 'preact/hooks';
import type { LiveState } from '../live/connection.ts';
import { familyTitle, memberOf, placeOf, recordTitle } from '../live/record-names.ts';
import { Remarks } from '../parts/panel.tsx';
import { Tabs, type Tab } from '../parts/tabs.tsx';
import { recordsPath } from '../past/archive.ts';
import { ViewContext } from '../past/view.ts';
import { ageOf, clockOf, dayOf, isoSeconds } from '../times.ts';

type Named = [name: RecordName, record: Envelope];

/** A family with more members shares one chip. */
const MOST_APART = 3;
const WORST_FIRST: Status[] = ['stale', 'degraded', 'unavailable', 'ok'];

/** Each record's status and age. Choosing one shows its reasons, and a family its members. */
export function RecordStates({ live: { envelopes, now } }: { live: LiveState }): VNode {
  const [chosen, setChosen] = useState<string | undefined>(undefined);
  const all = (Object.entries(envelopes) as Named[]).sort(
    ([a], [b]) => placeOf(a) - placeOf(b) || a.localeCompare(b),
  );
  const membersOf = (family: string): Named[] => all.filter(([name]) => familyOf(name) === family);
  const tabs = [...new Set(all.map(([name]) => familyOf(name)))].flatMap((family) => {
    const members = membersOf(family);
    return members.length > MOST_APART ? familyChip(family, members, now) : chipsOf(members, now);
  });
  const family = familyOf((chosen ?? '') as RecordName);
  const isOpen = membersOf(family).length > MOST_APART;
  const top = isOpen ? family : chosen;
  const shown = all.find(([name]) => name === chosen);
  return (
    <section class="record-states">
      <Tabs
        class="chips"
        label="State of the data"
        tabs={tabs}
        chosen={top}
        onChoose={(name) => setChosen(name === top ? undefined : name)}
      />
      {isOpen && (
        <Tabs
          class="chips members"
          label={familyTitle(family)}
          tabs={chipsOf(membersOf(family), now)}
          chosen={chosen}
          onChoose={(name) => setChosen(name === chosen ? family : name)}
        />
      )}
      {shown && <RecordState name={shown[0]} record={shown[1]} />}
    </section>
  );
}

function chipsOf(members: Named[], now: number): Tab<string>[] {
  return members.map(([name, { status, reasons, publishedAt }]) => ({
    value: name,
    class: status,
    title: [`${recordTitle(name)} is ${status}`, ...reasons].join('\n'),
    label: labelOf(recordTitle(name), status, now - Date.parse(publishedAt)),
  }));
}

/** With its worst member's status and its oldest member's age. It names or counts the worst. */
function familyChip(family: string, members: Named[], now: number): Tab<string> {
  const having = (status: Status): string[] =>
    members.filter(([, record]) => record.status === status).map(([name]) => memberOf(name));
  const status = WORST_FIRST.find((each) => having(each).length > 0) ?? 'ok';
  const worst = having(status);
  const which = `${worst.length > 1 ? worst.length : worst[0]} ${status}`;
  const name =
    familyTitle(family) + (worst.length < members.length ? `: ${which}` : ` ×${members.length}`);
  const oldest = Math.min(...members.map(([, { publishedAt }]) => Date.parse(publishedAt)));
  return {
    value: family,
    class: status,
    title: members.map(([name, record]) => `${recordTitle(name)} is ${record.status}`).join('\n'),
    label: labelOf(name, status, now - oldest),
  };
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

function RecordState({ name, record }: { name: RecordName; record: Envelope }): VNode {
  const { at } = useContext(ViewContext);
  const address = at ? recordsPath(isoSeconds(at), name) : `v1/records/${encodeURIComponent(name)}`;
  return (
    <div class="record-state">
      <p>
        {recordTitle(name)} (<a href={address}>{name}</a>) {at ? 'was' : 'is'} {record.status}. Its
        quotes are of {clockOf(record.asOf)}, {dayOf(record.asOf)}.
      </p>
      <Remarks reasons={record.reasons} notes={record.notes} />
    </div>
  );
}
