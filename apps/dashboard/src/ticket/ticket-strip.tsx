import type { VNode } from 'preact';
import { StatusTag } from '../parts/panel.tsx';
import { ViewLink } from '../views/view-link.tsx';
import { quoted, useTicketPrice } from './ticket-price.ts';
import { useTicket } from './ticket-state.ts';

/** The ticket's legs and price, kept in sight on a view that adds to it. */
export function TicketStrip(): VNode | null {
  const { legs, removeLeg } = useTicket();
  const { answer, fault } = useTicketPrice(legs);
  if (legs.length === 0) return null;
  return (
    <aside class="ticket-strip" aria-label="On the ticket">
      <ul>
        {legs.map(({ instrument, quantity }, index) => (
          <li>
            {quantity < 0 ? 'Sell' : 'Buy'} {Math.abs(quantity)} {instrument}
            <button
              type="button"
              aria-label={`Remove ${instrument}`}
              onClick={() => removeLeg(index)}
            >
              ×
            </button>
          </li>
        ))}
      </ul>
      {fault ? (
        <p class="reason">{fault}</p>
      ) : (
        <p>
          Bid {quoted(answer?.bid, answer)} · model <b>{quoted(answer?.price, answer)}</b> · ask{' '}
          {quoted(answer?.ask, answer)} <StatusTag status={answer?.status} />
        </p>
      )}
      <ViewLink view="trade">Payoff</ViewLink>
    </aside>
  );
}
