import type { PricedLeg } from '@vixd/records';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { fixed, percent, signed, type Figure } from '../figures.ts';
import { Table, type Column } from '../parts/table.tsx';
import { withRecordTitle } from '../live/record-names.ts';
import { withNewYorkTimes } from '../times.ts';
import { digitsOf } from './ticket-price.ts';
import { changeLeg, type Leg } from './ticket-state.ts';

interface Row extends Leg {
  index: number;
  priced: PricedLeg | undefined;
}

interface LegTableProps {
  legs: readonly Leg[];
  priced: PricedLeg[] | undefined;
  onRemove: (index: number) => void;
}

const AMOUNT = /^(\d+\.?\d*|\.\d+)$/;

const risk = (amount: Figure): string => signed(amount, digitsOf(amount));

export function LegTable({ legs, priced, onRemove }: LegTableProps): VNode {
  const figure = (title: string, of: (leg?: PricedLeg) => string, more = ''): Column<Row> => ({
    title,
    class: `figure ${more}`,
    cell: (row) => <span data-title={title}>{of(row.priced)}</span>,
  });
  const columns: Column<Row>[] = [
    { title: 'Side', class: 'text', cell: sideOf },
    { title: 'Quantity', class: 'quantity', cell: quantityOf },
    { title: 'Contract', class: 'text contract', cell: contractOf },
    { title: 'Your price', class: 'price', cell: priceOf },
    figure('Bid', (leg) => fixed(leg?.bid)),
    figure('Ask', (leg) => fixed(leg?.ask)),
    figure('Model', (leg) => fixed(leg?.price, 3)),
    figure('Vol', (leg) => percent(leg?.vol), 'spare'),
    figure('Delta', (leg) => risk(leg?.equityDelta ?? leg?.delta), 'spare'),
    figure('Vega', (leg) => risk(leg?.equityVega ?? leg?.vega), 'spare'),
    figure('Theta', (leg) => risk(leg?.theta), 'spare'),
    {
      title: '',
      class: 'remove',
      cell: ({ index, instrument }) => (
        <button type="button" aria-label={`Remove ${instrument}`} onClick={() => onRemove(index)}>
          ×
        </button>
      ),
    },
  ];
  const rows = legs.map((leg, index) => ({ ...leg, index, priced: priced?.at(index) }));
  return <Table columns={columns} rows={rows} />;
}

function sideOf({ index, quantity }: Row): VNode {
  const [side, other] = quantity < 0 ? ['Sell', 'buy'] : ['Buy', 'sell'];
  return (
    <button
      type="button"
      class={`side ${quantity < 0 ? 'down' : 'up'}`}
      aria-label={`${side} leg ${index + 1}: change to ${other}`}
      onClick={() => changeLeg(index, { quantity: -quantity, price: undefined })}
    >
      {side}
    </button>
  );
}

function quantityOf({ index, quantity }: Row): VNode {
  return (
    <Field
      label={`Quantity of leg ${index + 1}`}
      value={String(Math.abs(quantity))}
      faultIn={(text) => (AMOUNT.test(text) && Number(text) > 0 ? '' : 'Not a number above 0')}
      onCommit={(text) => changeLeg(index, { quantity: (quantity < 0 ? -1 : 1) * Number(text) })}
    />
  );
}

function contractOf({ index, instrument, priced }: Row): VNode {
  return (
    <>
      <Field
        label={`Contract of leg ${index + 1}`}
        value={instrument}
        isText
        faultIn={(text) => (/^[^@,;]+$/.test(text) ? '' : 'Not one contract')}
        onCommit={(text) => changeLeg(index, { instrument: text, price: undefined })}
      />
      {priced?.doubt && (
        <small class="reason">{withRecordTitle(withNewYorkTimes(priced.doubt))}</small>
      )}
    </>
  );
}

function priceOf({ index, price }: Row): VNode {
  return (
    <Field
      label={`Your price of leg ${index + 1}`}
      value={String(price ?? '')}
      placeholder="model"
      faultIn={(text) => (text === '' || AMOUNT.test(text) ? '' : 'Not a price')}
      onCommit={(text) => changeLeg(index, { price: text === '' ? undefined : Number(text) })}
    />
  );
}

interface FieldProps {
  label: string;
  value: string;
  isText?: boolean;
  placeholder?: string;
  /** Empty for a text that can be taken. */
  faultIn: (text: string) => string;
  onCommit: (text: string) => void;
}

/** Keeps what is being typed while prices arrive. Enter or leaving takes it, and Escape drops it. */
function Field({ label, value, isText, placeholder, faultIn, onCommit }: FieldProps): VNode {
  const [draft, setDraft] = useState<{ over: string; text: string; fault?: string }>();
  const { text = value, fault = '' } = draft?.over === value ? draft : {};
  const commit = (typed: string): void => {
    const found = faultIn(typed.trim());
    setDraft(found ? { over: value, text: typed, fault: found } : undefined);
    if (!found) onCommit(typed.trim());
  };
  return (
    <>
      <input
        aria-label={label}
        aria-invalid={fault !== ''}
        inputMode={isText ? 'text' : 'decimal'}
        autocomplete="off"
        spellcheck={false}
        placeholder={placeholder}
        value={text}
        onInput={(event) => setDraft({ over: value, text: event.currentTarget.value })}
        onChange={(event) => commit(event.currentTarget.value)}
        onKeyDown={(event) => event.key === 'Escape' && setDraft(undefined)}
      />
      {fault && (
        <small class="reason" role="alert">
          {fault}, so {value || placeholder} stands.
        </small>
      )}
    </>
  );
}
