import type { JudgedQuote } from '@vixd/records';
import type { VNode } from 'preact';
import { dollars, exists, fixed, NO_FIGURE, type Figure } from '../figures.ts';
import { withRecordTitle } from '../live/record-names.ts';
import { withNewYorkTimes } from '../times.ts';

export const WORDS = { buy: 'cheap', sell: 'rich' };
export const RIGHTS = { C: 'call', P: 'put' };

/** A price with as many digits as it has, and at least two. */
export function quoted(price: number): string {
  const cents = 100 * price;
  return fixed(price, Math.abs(cents - Math.round(cents)) < 1e-6 ? 2 : 3);
}

export function modelPrice(price: Figure): string {
  return fixed(price, exists(price) && price < 10 ? 3 : 2);
}

export function volPoints(vol: Figure): string {
  return fixed(exists(vol) ? 100 * vol : null, 1);
}

export function edgeDollars(amount: Figure): string {
  if (!exists(amount) || Math.abs(amount) >= 10) return dollars(amount);
  return fixed(amount, 1).replace(/\d/, '$$$&');
}

/** A word says what the colour does, and a question mark that the figure is in doubt. */
export function Edge({ quote }: { quote: JudgedQuote }): VNode {
  const { action, status } = quote;
  if (!action) return <span class="muted">{edgeDollars(quote.edgeDollars)}</span>;
  return (
    <b class={status === 'ok' ? `edge ${action}` : 'edge reason'}>
      {WORDS[action]}
      {status !== 'ok' && '?'} {edgeDollars(quote.edgeDollars)}
    </b>
  );
}

/** All that is known of a quote's edge, in a sentence or two. */
export function describeEdge(quote: JudgedQuote): string {
  const { bid, ask, leftOutPrice, leftOutError, edge, action, status, reason } = quote;
  const why = reason
    ? `${status === 'ok' ? '' : `It is ${status}. `}${withRecordTitle(withNewYorkTimes(reason))}`
    : '';
  if (leftOutPrice === null || edge === null) return why;
  const trade =
    leftOutPrice < (bid + ask) / 2 ? `Selling at ${quoted(bid)}` : `Buying at ${quoted(ask)}`;
  const vols = volPoints(quote.edgeVol);
  const size =
    edgeDollars(quote.edgeDollars) + (vols === NO_FIGURE ? '' : ` or ${vols} vol points`);
  const finding = action ? `: ${WORDS[action]}` : edge > 0 ? ', too little to tell from error' : '';
  const worth = `${modelPrice(leftOutPrice)} ± ${modelPrice(leftOutError)}`;
  return `The other strikes price it at ${worth}. ${trade} leaves ${size}${finding}. ${why}`;
}
