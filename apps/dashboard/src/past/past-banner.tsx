import type { VNode } from 'preact';
import { counted } from '../figures.ts';
import type { LiveState } from '../live/connection.ts';
import { clockOf, dayOf } from '../times.ts';
import type { Past } from './past-state.ts';

interface PastBannerProps {
  past: Past;
  present: LiveState;
  onReturn: () => void;
}

/** Stays at the top for as long as the page shows the past. A breach does not wait for the return. */
export function PastBanner({ past, present, onReturn }: PastBannerProps): VNode {
  const { at, state, isLoading, fault } = past;
  const moment = Number.isNaN(at) ? '' : `${dayOf(at)}, ${clockOf(at)} New York`;
  const breaches = present.records.alerts?.active.length ?? 0;
  const { status, reasons = [] } = state.records.curve ?? {};
  const remark = isLoading ? 'Loading…' : (fault ?? (status === 'stale' && reasons[0]));
  return (
    <div class="banner past" aria-busy={isLoading}>
      <p role="status">
        <b>This is the past{moment && `: ${moment}`}.</b> {remark}
      </p>
      {breaches > 0 && <span class="tag breach">Now: {counted(breaches, 'limit')} breached</span>}
      <button type="button" onClick={onReturn}>
        Back to now
      </button>
    </div>
  );
}
