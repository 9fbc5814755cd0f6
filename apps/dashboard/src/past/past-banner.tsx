import type { VNode } from 'preact';
import { clockOf, dayOf } from '../times.ts';
import type { Past } from './past-state.ts';

interface PastBannerProps {
  past: Past;
  onReturn: () => void;
}

/** Stays at the top for as long as the page shows the past. */
export function PastBanner({ past, onReturn }: PastBannerProps): VNode {
  const { at, state, isLoading, fault } = past;
  const moment = Number.isNaN(at) ? '' : `${dayOf(at)}, ${clockOf(at)} New York`;
  const { status, reasons = [] } = state.records.curve ?? {};
  const remark = isLoading ? 'Loading…' : (fault ?? (status === 'stale' && reasons[0]));
  return (
    <div class="banner past" aria-busy={isLoading}>
      <p role="status">
        <b>This is the past{moment && `: ${moment}`}.</b> {remark}
      </p>
      <button type="button" onClick={onReturn}>
        Back to now
      </button>
    </div>
  );
}
