import { changedByHedges, type HedgeTrade, type HedgeTrades } from '@vixd/records';
import type { VNode } from 'preact';
import { counted, dollars, fixed } from '../figures.ts';
import { useCalculation } from '../live/calculation.ts';
import type { LiveState } from '../live/connection.ts';
import { CsvLink } from '../parts/download.tsx';
import { Panel } from '../parts/panel.tsx';
import { Table, type Column } from '../parts/table.tsx';
import { setLegs, useTicket } from '../ticket/ticket-state.ts';
import { clockOf } from '../times.ts';
import { openView } from '../views/view-link.tsx';
import { ChangeTable } from './change-table.tsx';
import { useChosenBook } from './chosen-book.tsx';

const EVERY_MS = 15_000;

const COLUMNS: Column<HedgeTrade>[] = [
  {
    title: 'Trade together',
    class: 'text wrapped',
    cell: ({ quantity, description }) =>
      `${quantity > 0 ? 'Buy' : 'Sell'} ${fixed(Math.abs(quantity), 0)} ${description}`,
  },
  { title: 'At', hint: 'The ask of a purchase, or the bid of a sale', cell: priceOf },
  { title: 'Crossing, $', hint: 'Half the spread', cell: ({ cost }) => fixed(cost, 0) },
];

export function HedgesPanel({ live }: { live: LiveState }): VNode {
  const { name: book, lacking } = useChosenBook(live);
  const question = book === undefined ? undefined : { book };
  const { answer, fault, isLoading } = useCalculation<HedgeTrades>('hedges', question, EVERY_MS);
  const isTicketInUse = useTicket().legs.length > 0;
  const trades = answer?.trades ?? [];
  const putOnTicket = (): void => {
    openView('trade');
    setLegs(trades.map(({ symbol, quantity, price }) => ({ instrument: symbol, quantity, price })));
  };
  return (
    <Panel
      id="hedges"
      title="Best hedges"
      verdict={answer}
      controls={trades.length > 0 && <CsvLink name="hedges" question={{ book }} of="the hedges" />}
      summary={answer && `Of ${counted(answer.candidates, 'quote')}, at ${clockOf(answer.asOf)}`}
      lacking={fault ?? (isLoading ? 'Trying hedges…' : lacking)}
    >
      {answer?.before &&
        (trades.length === 0 ? (
          <p class="lacking">{answer.notes[0]}</p>
        ) : (
          <div class="scrolling">
            <Table columns={COLUMNS} rows={trades} />
            <ChangeTable of={`Risk of ${answer.book}, $`} rows={changedByHedges(answer)} />
            <p class="hedge-action">
              <span>Crossing costs {dollars(answer.cost)}.</span>
              <button type="button" onClick={putOnTicket}>
                {isTicketInUse ? 'Replace the ticket with these' : 'Put these on the ticket'}
              </button>
            </p>
          </div>
        ))}
    </Panel>
  );
}

function priceOf({ price }: HedgeTrade): string {
  return fixed(price, Math.abs(price - Number(price.toFixed(2))) < 1e-9 ? 2 : 3);
}
