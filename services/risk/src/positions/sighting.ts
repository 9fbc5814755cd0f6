import { z } from 'zod';

/**
 * What a risk process last saw of one posted book. A desk's plain HSET carries no version, so this is
 * written to Redis after each change. Redis loses writes from the end only: if its sighting is older
 * than the one in memory, it has gone back in time, and otherwise a change is the desk's own.
 */
export const sightingSchema = z.object({
  /** Wall time, which rises with each sighting of the book. */
  at: z.number(),
  /** Null once the book is closed. */
  text: z.string().nullable(),
  /** How many keys Redis had evicted by then. */
  evictions: z.number(),
  /** Why `text` may not be what the desk last posted. */
  caveat: z.enum(['evicted', 'rolled-back']).optional(),
});
export type Sighting = z.infer<typeof sightingSchema>;

export interface Evidence {
  /** What the desk's hash holds for the book now. */
  text: string | null;
  stored: Sighting | undefined;
  remembered: Sighting | undefined;
  /** This process has seen `text` before, and seen it replaced. */
  isSuperseded: boolean;
  /** Redis has no sighting of any book. */
  isEmptied: boolean;
  evictions: number;
  /** Undefined at a process's first look. */
  lastEvictions: number | undefined;
  now: number;
}

/** The sighting that Redis should hold. Where its text is not the hash's, the hash is to be repaired. */
export function reconcile(evidence: Evidence): Sighting {
  const { text, stored, remembered, evictions, now } = evidence;
  const known = remembered && remembered.at > (stored?.at ?? -Infinity) ? remembered : stored;
  const posted = { at: Math.max(now, (known?.at ?? 0) + 1), text, evictions };
  if (!known) return posted;
  if (text === known.text) return known;

  // The tab lets a desk confirm a book by posting the very same text again.
  const unconfirmed = (kept: string | null, caveat: Sighting['caveat']): Sighting => ({
    ...posted,
    text: kept && `${kept.trimEnd()}\t`,
    caveat,
  });
  const hasEvicted = evictions > 0 && evictions !== (evidence.lastEvictions ?? known.evictions);
  if (text === null && hasEvicted) return unconfirmed(known.text, 'evicted');
  if (known === stored) return posted;
  if (text === (stored?.text ?? null)) return known;
  // The book has changed since the stored sighting: either just before the loss, or after it.
  if (text === null || evidence.isSuperseded) return unconfirmed(known.text ?? text, 'rolled-back');
  return evidence.isEmptied ? posted : unconfirmed(text, 'rolled-back');
}

export function describeCaveat(book: string, { caveat, text }: Sighting): string[] {
  if (caveat === undefined || text === null) return [];
  return [
    caveat === 'evicted'
      ? `The book "${book}" vanished while Redis was evicting keys, and was put back. Post it again to confirm it, or post [] if it is closed.`
      : `Redis lost recent writes, so the positions of the book "${book}" may not be the latest. Post it again to confirm it.`,
  ];
}
