import type { Instant, IsoDate } from '@vixd/market';
import type { ListedExpiry } from './listed-expiry.ts';
import {
  MIN_HALF_WIDTH,
  syntheticForwards,
  type PremiumGap,
  type Synthetic,
} from './synthetic-forwards.ts';

/** The forward that one expiry's options imply. Plain data, so it crosses threads. */
export interface ParityForward {
  expiry: IsoDate;
  forward: number;
  /** The band of forwards that the quotes allow. It holds `forward`. */
  bid: number;
  ask: number;
  /** How many tightly quoted strikes agree on it. With none, it is only the middle of its band. */
  strikes: number;
  /** The time of the newest quote behind it. */
  time: Instant;
}

export interface ParityInputs {
  premiumGap?: PremiumGap;
  /** The price of the expiry's future. It only settles a dispute between strikes. */
  future?: number;
  /** The underlying's price with interest. It only settles a dispute between wide strikes. */
  carried?: number;
}

/**
 * The mean of the tight strikes' synthetic forwards, weighted by their spreads. Only the largest
 * group whose bands overlap takes part, so a wild quote has no say however tight it is. Wide
 * strikes count only where no tight one gives a forward, and then as bounds.
 */
export function impliedForward(
  listed: ListedExpiry,
  { premiumGap, future, carried }: ParityInputs = {},
): ParityForward | undefined {
  const synthetics = syntheticForwards(listed, premiumGap);
  if (synthetics.every(({ centre }) => centre === undefined)) return undefined;

  const tight = inAgreement(
    synthetics.filter(({ isWide }) => !isWide),
    future,
  );
  const allowed = overlapOf(tight);
  let [sum, weights, strikes] = [0, 0, 0];
  for (const { centre, low, high } of tight) {
    if (centre === undefined) continue;
    const weight = 1 / (high - low) ** 2;
    sum += weight * centre;
    weights += weight;
    strikes++;
  }
  const { expiry } = listed;
  if (strikes > 0) {
    const forward = sum / weights;
    const [bid, ask] = [Math.min(allowed.bid, forward), Math.max(allowed.ask, forward)];
    return { expiry, forward, bid, ask, strikes, time: allowed.time };
  }
  const wide = synthetics.filter(
    ({ isWide, low, high }) => isWide && low <= allowed.ask && high >= allowed.bid,
  );
  const band = overlapOf([...tight, ...inAgreement(wide, carried)]);
  return { expiry, forward: (band.bid + band.ask) / 2, ...band, strikes };
}

function overlapOf(synthetics: Synthetic[]): Pick<ParityForward, 'bid' | 'ask' | 'time'> {
  let [bid, ask, time] = [0, Infinity, -Infinity];
  for (const synthetic of synthetics) {
    bid = Math.max(bid, synthetic.low);
    ask = Math.min(ask, synthetic.high);
    time = Math.max(time, synthetic.time);
  }
  return { bid, ask, time };
}

/**
 * The largest group whose bands overlap. Strikes that side with the future count double, since a
 * few quotes that were left behind by a move agree with each other too.
 */
function inAgreement(synthetics: Synthetic[], future?: number): Synthetic[] {
  const { bid, ask } = overlapOf(synthetics);
  if (bid <= ask) return synthetics;
  const allowing = (level: number): Synthetic[] =>
    synthetics.filter(({ low, high }) => low <= level && high >= level);
  const largest = allowing(mostAgreedLevel(synthetics));
  const withFuture = future === undefined ? [] : allowing(future);
  const common = withFuture.filter((one) => largest.includes(one)).length;
  return 2 * (withFuture.length - common) >= largest.length - common ? withFuture : largest;
}

/** A level inside the most bands (Marzullo's algorithm). Among equals, tighter bands win. */
function mostAgreedLevel(synthetics: Synthetic[]): number {
  const edges: { level: number; vote: number }[] = [];
  for (const { low, high } of synthetics) {
    const vote = 1 + MIN_HALF_WIDTH / (high - low) / synthetics.length;
    edges.push({ level: low, vote }, { level: high, vote: -vote });
  }
  edges.sort((a, b) => a.level - b.level || b.vote - a.vote);
  let [votes, most, agreed] = [0, 0, 0];
  for (const { level, vote } of edges) {
    votes += vote;
    if (votes > most) [most, agreed] = [votes, level];
  }
  return agreed;
}
