import { isoTime, type Instant } from '@vixd/market';
import { limitKey } from '@vixd/portfolio';
import type { Alert, LimitUse } from '@vixd/records';
import type { AlertLedger } from './ledger.ts';

export interface Review {
  /** Every limit that now applies to the subjects under review. */
  uses: readonly LimitUse[];
  /** Whether an alert is about one of those subjects, so that it clears if its limit is gone. */
  covers: (alert: Alert) => boolean;
  now: Instant;
}

const WORDS: Partial<Record<string, string>> = {
  scenario: 'scenario profit',
  unpriced: 'the count of unpriced positions',
  staleSeconds: 'the silence in seconds',
};

/** The alerts that are due: one for each limit that has changed its state. */
export function transitions(
  ledger: AlertLedger,
  { uses, covers, now }: Review,
): Omit<Alert, 'id'>[] {
  const at = isoTime(now);
  const changed = uses
    .filter((use) => use.breached !== ledger.isBreached(limitKey(use)))
    .map(({ breached, unknown, ...use }) => {
      const state = breached ? ('breached' as const) : ('cleared' as const);
      return { at, state, ...use, message: messageOf(use, breached) };
    });
  const applying = new Set(uses.map(limitKey));
  const lapsed = ledger
    .active()
    .filter((alert) => covers(alert) && !applying.has(limitKey(alert)))
    .map(({ id, ...alert }) => {
      const message = `${alert.subject}: the limit "${alert.limit}" no longer applies.`;
      return { ...alert, at, state: 'cleared' as const, value: null, message };
    });
  return [...changed, ...lapsed];
}

function messageOf(use: Omit<LimitUse, 'breached'>, breached: boolean): string {
  const { subject, limit, figure, value, min, max } = use;
  const shown = (amount: number | null): string =>
    figure === 'premium'
      ? `${(100 * (amount ?? 0)).toFixed(2)}%`
      : (Math.round(amount ?? 0) + 0).toLocaleString('en-US');
  const words = WORDS[figure] ?? figure.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  const reading = `${subject}: ${words} is ${shown(value)}`;
  if (!breached) return `${reading}, back within the limit "${limit}".`;
  const isAbove = max !== null && value !== null && value > max;
  return `${reading}, ${isAbove ? 'above' : 'below'} ${shown(isAbove ? max : min)} (limit "${limit}").`;
}
