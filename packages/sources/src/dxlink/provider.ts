import type { Instrument, Link } from '../source.ts';

export type Listing = [streamerSymbol: string, instrument: Instrument];

/** Who gives access to dxLink: a broker, or dxFeed itself. */
export interface Provider {
  /** What one connection needs. */
  admit(link: Link): Promise<{
    url: string;
    token: string | undefined;
    isDelayed: boolean;
    /** The futures and options. */
    listings: Listing[];
  }>;
  /** What it means that dxLink refused the token, for the `count`th time in a row. */
  refusal(detail: string, count: number): Error;
  /** The most subscriptions on one connection, and in one minute. */
  limits?: { total: number; perMinute: number };
}

export function hasDelayedPath(url: string): boolean {
  return /\/delayed\/?$/.test(new URL(url).pathname);
}
