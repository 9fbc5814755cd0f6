import type { VNode } from 'preact';
import { counted } from '../figures.ts';
import type { LiveState } from '../live/connection.ts';
import { limitStanding, type LimitStanding } from '../live/limits.ts';
import { ViewLink } from '../views/view-link.tsx';

interface BreachesProps {
  live: LiveState;
  /** While the page shows the past, it has a line for then and one for now. */
  when?: 'Then' | 'Now';
}

/** One line at the top of every view, while any limit is breached or cannot be checked. */
export function Breaches({ live, when }: BreachesProps): VNode {
  const { breached, unknown, isStale } = limitStanding(live);
  const unmatched = live.records.alerts?.notes ?? [];
  const tags = [
    breached.length > 0 && ['breach', `${counted(breached.length, 'limit')} breached`],
    unknown.length > 0 && ['degraded', `${unknown.length} unknown`],
    unmatched.length > 0 && ['degraded', `${unmatched.length} unmatched`],
    isStale && ['degraded', 'Limits not updated'],
  ].filter((tag) => tag !== false);
  const names = [
    namesOf(breached),
    unknown.length > 0 && `Unknown: ${namesOf(unknown)}`,
    ...unmatched,
  ].filter(Boolean);
  return (
    <div aria-live="polite">
      {tags.length > 0 && (
        <ViewLink
          view="risk"
          change={when === 'Now' ? { at: undefined } : undefined}
          class={breached.length > 0 ? 'breaches breached' : 'breaches'}
          onOpen={() => setTimeout(revealLimits)}
        >
          {when && <b>{when}:</b>}
          {tags.map(([kind, words]) => (
            <span class={`tag ${kind}`}>{words}</span>
          ))}
          <span class="names">{names.join(' · ')}</span>
        </ViewLink>
      )}
    </div>
  );
}

function namesOf(limits: LimitStanding['breached']): string {
  return limits.map(({ limit, subject }) => `${limit} (${subject})`).join(', ');
}

function revealLimits(): void {
  const panel = document.getElementById('alerts');
  panel?.scrollIntoView({ block: 'nearest' });
  panel?.focus();
}
