import type { Closes, OptionQuote, Snapshot } from '@vixd/market';

/** A snapshot less the large parts that the fit thread already has. */
export interface SnapshotDelta extends Omit<Snapshot, 'closes' | 'options'> {
  closes: Closes | 'unchanged';
  options: Record<string, OptionQuote[] | 'unchanged'>;
}

/** Copying to a thread blocks the tick lane, so only what changed since `sent` goes. */
export function deltaFrom(sent: Snapshot | undefined, snapshot: Snapshot): SnapshotDelta {
  const options: SnapshotDelta['options'] = {};
  for (const [symbol, quotes] of Object.entries(snapshot.options)) {
    options[symbol] = quotes === sent?.options[symbol] ? 'unchanged' : quotes;
  }
  const closes = snapshot.closes === sent?.closes ? 'unchanged' : snapshot.closes;
  return { ...snapshot, closes, options };
}

export function applyDelta(held: Snapshot | undefined, delta: SnapshotDelta): Snapshot {
  const previous = (): Snapshot => {
    if (!held) throw new Error('the fit thread was restarted and has no snapshot to update');
    return held;
  };
  const options: Snapshot['options'] = {};
  for (const [symbol, quotes] of Object.entries(delta.options)) {
    options[symbol] = quotes === 'unchanged' ? previous().options[symbol] : quotes;
  }
  const closes = delta.closes === 'unchanged' ? previous().closes : delta.closes;
  return { ...delta, closes, options };
}
