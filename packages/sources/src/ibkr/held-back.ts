import type { Venue } from '@vixd/market';
import type { Link } from '../source.ts';
import type { Connection } from './line.ts';

/** A link whose quotes wait for `passOn`, and then go together, each with the time that it came. */
export function heldBack(
  { link, hours }: Connection,
  venue: Venue,
): { link: Link; passOn(): void } {
  const steps: (() => void)[] = [];
  return {
    link: {
      ...link,
      update(id, change) {
        const received = link.now() - 1000 * (change.delaySeconds ?? 0);
        const { time = hours.lastOpen(venue, received) } = change;
        steps.push(() => link.update(id, { ...change, time }));
      },
      release: (id) => void steps.push(() => link.release(id)),
    },
    passOn: () => steps.forEach((step) => step()),
  };
}
