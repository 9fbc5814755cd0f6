import type { Slice, StructurePrice } from '@vixd/records';
import type { RefObject, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { calculationPath } from '../live/calculation.ts';
import type { LiveState } from '../live/connection.ts';
import { useUnderlying } from '../live/members.ts';
import { useRecord } from '../live/shown-record.ts';
import { ask } from '../past/archive.ts';
import { DAYS_A_YEAR, longDate } from '../times.ts';
import { around, SUGGESTIONS } from './suggestions.ts';
import { legOf } from './ticket-price.ts';
import { addLeg } from './ticket-state.ts';

interface Choice {
  kind: string;
  series: string;
}

const USUAL_DAYS = 14;

/** Takes any text that `vixd price` does. The menus write such a text, and the gateway reads it. */
export function LegEntry({
  live,
  box,
}: {
  live: LiveState;
  box: RefObject<HTMLInputElement | null>;
}): VNode {
  const underlying = useUnderlying(live);
  const slices = useRecord(live, `smiles:${underlying.chosen}`)?.slices ?? [];
  const [choice, setChoice] = useState<Choice>({ kind: '', series: '' });
  const [typed, setTyped] = useState('');
  const [fault, setFault] = useState('');
  const [isAsking, setIsAsking] = useState(false);

  const slice =
    slices.find((one) => nameOf(one) === choice.series) ??
    slices.find(({ t }) => DAYS_A_YEAR * t >= USUAL_DAYS) ??
    slices.at(-1);
  const suggested =
    slice && choice.kind ? SUGGESTIONS[choice.kind](around(underlying.chosen, slice, slices)) : '';
  const text = choice.kind ? suggested : typed;
  const choose = (change: Partial<Choice>): void => {
    setChoice({ ...choice, ...change });
    setFault('');
  };
  const type = (written: string): void => {
    setTyped(written);
    choose({ kind: '' });
  };
  const add = async (): Promise<void> => {
    if (isAsking || text.trim() === '') return;
    setIsAsking(true);
    const path = calculationPath('structure', { leg: text });
    const found = await ask<StructurePrice>(path).catch((error: Error) => error);
    setIsAsking(false);
    if (found instanceof Error) return setFault(found.message);
    if (box.current?.value === text) type('');
    for (const leg of found.legs) addLeg(legOf(leg));
  };

  return (
    <form
      class="leg-entry"
      onSubmit={(event) => {
        event.preventDefault();
        void add();
      }}
    >
      <Menu label="Underlying" {...underlying} />
      <Menu
        label="Expiry"
        values={slices.map(nameOf)}
        chosen={slice ? nameOf(slice) : ''}
        onChoose={(series) => choose({ series })}
      />
      <Menu
        label="Structure"
        values={['', ...(slice ? Object.keys(SUGGESTIONS) : [])]}
        chosen={choice.kind}
        onChoose={(kind) => choose({ kind })}
      />
      <input
        ref={box}
        aria-label="Legs to add"
        aria-invalid={fault !== ''}
        placeholder={`or type, as buy 10 ${slice ? SUGGESTIONS['Call spread'](around(underlying.chosen, slice, slices)) : 'VXX'}`}
        value={text}
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        onInput={(event) => type(event.currentTarget.value)}
      />
      <button type="submit" class="action" aria-busy={isAsking}>
        Add
      </button>
      {fault && (
        <p class="reason" role="alert">
          {fault}
        </p>
      )}
    </form>
  );
}

function nameOf({ expiry, root }: Slice): string {
  return root ? `${longDate(expiry)} ${root}` : longDate(expiry);
}

interface MenuProps {
  label: string;
  /** An empty one is no choice. */
  values: string[];
  chosen: string;
  onChoose: (value: string) => void;
}

function Menu({ label, values, chosen, onChoose }: MenuProps): VNode {
  return (
    <select
      aria-label={label}
      value={chosen}
      onChange={(event) => onChoose(event.currentTarget.value)}
    >
      {values.map((value) => (
        <option key={value} value={value}>
          {value || `${label}…`}
        </option>
      ))}
    </select>
  );
}
