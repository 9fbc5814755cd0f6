import type { Closes, OptionQuote, Snapshot } from '@vixd/market';

/** For each quote that changed: its place in the chain, its time, and its prices or zeros. */
type Repricing = Float64Array;
const FIELDS = 5;

/** A snapshot less the large parts that the fit thread already has. */
export interface SnapshotDelta extends Omit<Snapshot, 'closes' | 'options'> {
  closes: Closes | 'unchanged';
  options: Record<string, OptionQuote[] | Repricing>;
}

/** Copying objects to a thread holds up the tick lane, so only what changed since `sent` goes. */
export function deltaFrom(sent: Snapshot | undefined, snapshot: Snapshot): SnapshotDelta {
  const options: SnapshotDelta['options'] = {};
  for (const [symbol, quotes] of Object.entries(snapshot.options)) {
    options[symbol] = repricingOf(sent?.options[symbol], quotes) ?? quotes;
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
  for (const [symbol, change] of Object.entries(delta.options)) {
    options[symbol] = Array.isArray(change)
      ? change.map(copyOf)
      : reprice(previous().options[symbol], change);
  }
  const closes = delta.closes === 'unchanged' ? previous().closes : delta.closes;
  return { ...delta, closes, options };
}

/** There is none if the chain's contracts changed. */
function repricingOf(
  before: OptionQuote[] | undefined,
  after: OptionQuote[],
): Repricing | undefined {
  if (before?.length !== after.length) return undefined;
  const numbers: number[] = [];
  for (let index = 0; before !== after && index < after.length; index++) {
    const quote = after[index];
    if (quote === before[index]) continue;
    if (!hasSameTerms(quote, before[index])) return undefined;
    numbers.push(index, quote.time, quote.bid ?? 0, quote.ask ?? 0, quote.last ?? 0);
  }
  return Float64Array.from(numbers);
}

function reprice(before: OptionQuote[], repricing: Repricing): OptionQuote[] {
  const quotes = repricing.length === 0 ? before : [...before];
  for (let start = 0; start < repricing.length; start += FIELDS) {
    const quote = (quotes[repricing[start]] = copyOf(before[repricing[start]]));
    quote.time = repricing[start + 1];
    quote.bid = repricing[start + 2] || undefined;
    quote.ask = repricing[start + 3] || undefined;
    quote.last = repricing[start + 4] || undefined;
  }
  return quotes;
}

/** With every field, so that the fits meet one shape of quote. */
function copyOf(quote: OptionQuote): OptionQuote {
  const { kind, time, symbol, expiry, strike, right, root, bid, ask, last } = quote;
  const { origin, delaySeconds } = quote;
  return { kind, time, symbol, expiry, strike, right, root, bid, ask, last, origin, delaySeconds };
}

function hasSameTerms(a: OptionQuote, b: OptionQuote): boolean {
  const isSameContract = a.strike === b.strike && a.right === b.right && a.expiry === b.expiry;
  const isSameSource = a.origin === b.origin && a.delaySeconds === b.delaySeconds;
  return isSameContract && a.root === b.root && isSameSource;
}
