import type { Profit } from '@vixd/records';
import { RANKS } from '../day/opening-products.ts';
import { contractsOf } from '../positions/contracts.ts';
import { isEquity, productOf } from '../positions/instrument.ts';
import type { PositionBook } from '../positions/position.ts';
import { NO_SMILE } from '../pricing/payoff.ts';
import type { Valuer } from '../pricing/valuer.ts';
import { startOf } from './start.ts';

/** What a reader must know of where a book's profit starts. */
export function profitNotes(
  { positions }: PositionBook,
  profit: Profit | null,
  opening: Valuer | undefined,
): string[] {
  if (profit === null) {
    return ['There is no profit figure: no position has both a price now and one to start from.'];
  }
  const notes: string[] = [];
  if (profit.unmeasured > 0) {
    notes.push(`Profit leaves out ${profit.unmeasured} of the positions: give each a price.`);
  }
  if (profit.fromClose === false && profit.since !== null) {
    notes.push(
      `Profit starts at ${profit.since} where no previous close is known. Send settlements, or give them with --history.`,
    );
  }
  if (profit.smilesSince !== undefined) {
    notes.push(
      `Options' profit starts from the smiles of ${profit.smilesSince}, since earlier ones are unknown.`,
    );
  }
  return opening ? [...notes, ...openingNotes(contractsOf(positions), opening)] : notes;
}

function openingNotes(contracts: ReturnType<typeof contractsOf>, opening: Valuer): string[] {
  const { estimated = [], starts = {} } = opening.market.state;
  const notes = new Set<string>();
  for (const { instrument } of contracts.lots) {
    const product = productOf(instrument);
    if (product === undefined) {
      if (!('expiry' in instrument) || !estimated.includes(instrument.expiry)) continue;
      const start = startOf(instrument, opening.market.state).fromClose
        ? 'previous close'
        : 'start';
      notes.add(
        `The ${start} of VX ${instrument.expiry} is estimated from the nearest future that has one.`,
      );
    } else if (isEquity(instrument) && Math.ceil(starts[product]?.rank ?? 0) === RANKS.futures) {
      notes.add(`The previous close of ${product} is estimated from another price of the S&P 500.`);
    } else if (starts[product]?.ignoredClose !== undefined) {
      notes.add(
        `${product}'s previous close in the history is not used: it seems to be split-adjusted.`,
      );
    }
  }
  if (opening.valuationOf(contracts).table.reasons.includes(NO_SMILE)) {
    notes.add('Options that had no smile at the start of the day start from intrinsic value.');
  }
  return [...notes];
}
