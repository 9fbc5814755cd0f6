import type { VNode } from 'preact';
import type { LiveState } from '../live/connection.ts';
import { ageOf } from '../times.ts';

/** What is wrong with the whole page, if anything is. */
export function Banner({ live }: { live: LiveState }): VNode | null {
  const { link, records, now, lastHeardAt } = live;
  if (link === 'disconnected') {
    const silence = lastHeardAt === undefined ? '' : ` for ${ageOf(now - lastHeardAt)}`;
    return bannerOf('lost', `No word from the gateway${silence}. Trying to reconnect.`);
  }
  if (link === 'no-redis') {
    return bannerOf('lost', 'The gateway cannot reach Redis. Nothing here is being updated.');
  }
  if (link !== 'connected') return null;
  if (!records.status) {
    return bannerOf('stale', 'The calibrator has published nothing yet. Is it running?');
  }
  const { status, reasons, replayEnded } = records.status;
  if (replayEnded) return bannerOf('ended', reasons[0]);
  return status === 'stale' || status === 'unavailable' ? bannerOf('stale', reasons[0]) : null;
}

function bannerOf(kind: 'lost' | 'stale' | 'ended', text: string): VNode {
  return (
    <p class={`banner ${kind}`} role="alert">
      {text}
    </p>
  );
}
