import type { StandInMarket } from './market.ts';

/** A server on 127.0.0.1 that speaks a vendor's protocol, and serves a `StandInMarket`. */
export interface StandIn {
  /** The variables that point the source at it: every address, and good credentials. */
  env: Record<string, string>;
  /** How many times a client has tried to log in. */
  readonly logins: number;
  /** Cuts every open connection without a word. New ones are served. */
  drop(): void;
  /** The open connections stay open, but get nothing more, not even heartbeats. */
  goSilent(): void;
  /** Ends the session as the vendor does when a token or login runs out. A new login works. */
  expireSession(): void;
  /** From now on, refuses each login as the vendor refuses bad credentials. */
  refuseLogins(): void;
  close(): Promise<void>;
}

export type StartStandIn = (market: StandInMarket) => Promise<StandIn>;
