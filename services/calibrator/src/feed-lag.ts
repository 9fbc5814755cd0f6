import {
  DAY_MS,
  MINUTE_MS,
  tradingTime,
  type Calendar,
  type Instant,
  type TickSnapshot,
} from '@vixd/market';

/** Clocks may differ by a minute, and a vendor's snapshots may come a minute apart. */
const ALLOWED_LAG_MS = 2 * MINUTE_MS;

/** No feed runs this late. Such quotes are a recording that was sent without its `origin`. */
const RECORDING_MS = 7 * DAY_MS;
const RECORDING = 'The quotes are over a week old, so they are taken as a replay and not as late.';

export interface Arrival extends Pick<TickSnapshot, 'marketTime' | 'origin'> {
  /** The wall time of the last quote. */
  receivedAt: Instant;
  /** The delay that the vendor declares. */
  delaySeconds: number;
}

/** How far a live feed's market time is behind the wall clock as its quotes arrive. */
export class FeedLag {
  /** Undefined unless the feed is live. It leaves out the delay that the vendor declares. */
  seconds: number | undefined;
  /** The whole lag, while `seconds` is too much. In whole minutes, so that it holds still. */
  behindSeconds: number | undefined;
  /** For every record. */
  notes: string[] = [];
  readonly #calendar: Calendar;
  #moved: { to: Instant; at: Instant } | undefined;

  constructor(calendar: Calendar) {
    this.#calendar = calendar;
  }

  observe({ marketTime, origin, receivedAt, delaySeconds }: Arrival): void {
    if (origin !== 'live') {
      this.seconds = this.behindSeconds = undefined;
      this.notes = [];
      return;
    }
    if (this.#moved?.to !== marketTime) this.#moved = { to: marketTime, at: receivedAt };
    const lagMs = Math.max(0, receivedAt - marketTime);
    const isRecording = this.#moved.at - marketTime > RECORDING_MS;
    // A vendor that repeats the closing quotes all night falls behind only once the market reopens.
    const isRepeating = !isRecording && receivedAt - this.#moved.at > ALLOWED_LAG_MS;
    const missedMs = isRepeating
      ? tradingTime(this.#calendar, 'futures', [marketTime, receivedAt]).regularMs
      : lagMs;
    this.seconds = Math.max(0, missedMs / 1000 - delaySeconds);
    this.notes = isRecording ? [RECORDING] : [];

    if (isRecording || 1000 * this.seconds <= ALLOWED_LAG_MS) {
      this.behindSeconds = undefined;
    } else if (Math.abs(lagMs - 1000 * (this.behindSeconds ?? Infinity)) >= MINUTE_MS) {
      this.behindSeconds = 60 * Math.round(lagMs / MINUTE_MS);
    }
  }
}
