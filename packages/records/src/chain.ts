import type { Right } from '@vixd/market';
import type { Envelope, Status } from './envelope.ts';

/** The options of one root that settle together. */
export interface ChainName {
  symbol: string;
  /** The symbol, but for SPXW. */
  root: string;
  expiry: string;
  t: number;
}

/** A two-sided quote beside what the other strikes of its expiry say of it. Prices are in points. */
export interface JudgedQuote {
  /** As `vixd price` and the ticket take it. */
  instrument: string;
  strike: number;
  right: Right;
  bid: number;
  ask: number;
  /** The published fit's price and volatility, which rest on this quote too, and the latter's error bar. */
  model: number;
  modelVol: number | null;
  volError: number | null;
  /** From a fit without this strike. Null where too few strikes surround it. */
  leftOutPrice: number | null;
  leftOutVol: number | null;
  /** The error bar of `leftOutPrice`. */
  leftOutError: number | null;
  /** What is left after buying at the ask or selling at the bid, whichever is more. Mostly negative. */
  edge: number | null;
  /** For one contract. */
  edgeDollars: number | null;
  /** As a volatility. Null if that bid or ask has none. */
  edgeVol: number | null;
  /** `edge` over `leftOutError`. */
  errorBars: number | null;
  /** Only where the edge is well beyond its error bar. */
  action: 'buy' | 'sell' | null;
  /** Whether it has an edge where many other quotes look stale, so that it probably is too. */
  isAmongStale: boolean;
  status: Status;
  /** Why the status is not ok, or else why there is no left-out price. */
  reason: string | null;
}

/** With the figures that a risk record gives for one contract of it, in dollars. */
export interface ChainQuote extends JudgedQuote {
  delta: number | null;
  gamma: number | null;
  vega: number | null;
  theta: number | null;
  /** Only on the S&P 500. */
  equityDelta?: number | null;
  equityGamma?: number | null;
  equityVega?: number | null;
  /** Only on an ETP: the delta in its own shares. */
  shareDelta?: number | null;
}

/** Of the fit. */
export type FitSource = Pick<Envelope, 'asOf' | 'origin'>;

export interface OptionChain extends ChainName, FitSource {
  forward: number;
  /** In order of strike. */
  quotes: ChainQuote[];
}

export type RankedQuote = Omit<ChainName, 't'> & FitSource & JudgedQuote;

export const RANKING_ORDERS = ['errorBars', 'edgeDollars', 'edgeVol'] as const;
export type RankingOrder = (typeof RANKING_ORDERS)[number];

/** The quotes that have an `action`: by status, then those among stale quotes last, and then by `order`. */
export interface EdgeRanking {
  order: RankingOrder;
  /** How many quotes there are, have a left-out price, and have an action; and of the last, how many are `ok` or among stale quotes. */
  counts: { quoted: number; judged: number; found: number; ok: number; amongStale: number };
  quotes: RankedQuote[];
}
