import { isClose, slotOf, withdrawalId, type Instant, type Quote } from '@vixd/market';

/** What Redis has said of slots: the time that one holds, that it has no room, or that it is a withdrawal's. */
export type Refusals = Map<string, Instant | 'full' | 'withdrawn'>;

export interface SlotChange {
  quote: Quote;
  /** The time of the first of the batch's quotes that the slot took. */
  since: Instant;
}

export interface Changes {
  bySlot: Map<string, SlotChange>;
  accepted: number;
  outOfOrder: number;
  overLimit: number;
  withdrawn: number;
}

/** The newest of a batch's quotes for each slot, as if the quote store had taken them one by one. */
export function coalesce(quotes: readonly Quote[], refusals: Refusals): Changes {
  const changes: Changes = {
    bySlot: new Map(),
    accepted: 0,
    outOfOrder: 0,
    overLimit: 0,
    withdrawn: 0,
  };
  for (const quote of quotes) {
    const slot = slotOf(quote);
    const change = changes.bySlot.get(slot);
    const floor = change ? change.quote.time : (refusals.get(slot) ?? -Infinity);
    if (isClose(quote) && refusals.get(withdrawalId(quote)) === 'withdrawn') {
      changes.withdrawn += 1;
    } else if (floor === 'full') {
      changes.overLimit += 1;
    } else if (floor !== 'withdrawn' && quote.time < floor) {
      changes.outOfOrder += 1;
    } else {
      changes.accepted += 1;
      if (change) change.quote = quote;
      else changes.bySlot.set(slot, { quote, since: quote.time });
    }
  }
  return changes;
}
