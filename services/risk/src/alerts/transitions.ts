import { isoTime, type Instant } from '@vixd/market';
import { isBookFigure, limitKey } from '@vixd/portfolio';
import { limitAmount, type Alert, type LimitUse } from '@vixd/records';
import type { AlertLedger } from './ledger.ts';

export interface Review {
  /** Every limit that now applies to the subjects under review. */
  uses: readonly LimitUse[];
  /** Whether an alert is about one of those subjects, so that it clears if its limit is gone. */
  covers: (alert: Alert) => boolean;
  now: Instant;
  /** The market's time and origin, if it has had a quote. */
  market: Pick<Alert, 'asOf' | 'origin'>;
}

const WORDS: Partial<Record<string, string>> = {
  scenario: 'scenario profit',
  unpriced: 'the count of unpriced positions',
  staleSeconds: 'the silence in seconds',
  vix: 'VIX',
  vvix: 'VVIX',
  future: 'the future',
  future30: 'the 30-day future',
  atmVol: 'volatility at the money',
};

/** The alerts that are due: one for each limit that has changed its state. */
export function transitions(
  ledger: AlertLedger,
  { uses, covers, now, market: { asOf, origin } }: Review,
): Omit<Alert, 'id'>[] {
  const at = isoTime(now);
  // Limits of one name share a state on each subject, so one must not clear what another raised.
  const breachesLast = uses.toSorted((a, b) => Number(a.breached) - Number(b.breached));
  const deciding = new Map(breachesLast.map((use) => [limitKey(use), use]));
  const changed = uses
    .filter((use) => deciding.get(limitKey(use)) === use)
    .filter((use) => use.breached !== ledger.isBreached(limitKey(use)))
    .map(({ breached, unknown, ...use }) => {
      const state = breached ? ('breached' as const) : ('cleared' as const);
      const doubt = unknown && !isBookFigure(use.figure) ? ` In doubt: ${unknown}.` : '';
      return { at, state, ...use, message: messageOf(use, breached) + doubt, asOf, origin };
    });
  const lapsed = ledger
    .active()
    .filter((alert) => covers(alert) && !deciding.has(limitKey(alert)))
    .map(({ id, ...alert }) => {
      const message = `${alert.subject}: the limit "${alert.limit}" no longer applies.`;
      return { ...alert, at, state: 'cleared' as const, value: null, message, asOf, origin };
    });
  return [...changed, ...lapsed];
}

function messageOf(use: Omit<LimitUse, 'breached'>, breached: boolean): string {
  const { subject, limit, figure, value, min, max } = use;
  const shown = (amount: number | null): string => limitAmount(figure, amount);
  const words = WORDS[figure] ?? figure.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  const reading = `${subject}: ${words} is ${shown(value)}`;
  if (!breached) return `${reading}, back within the limit "${limit}".`;
  const isAbove = max !== null && value !== null && value > max;
  return `${reading}, ${isAbove ? 'above' : 'below'} ${shown(isAbove ? max : min)} (limit "${limit}").`;
}
