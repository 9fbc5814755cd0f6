import {
  hasQuotedRate,
  isTwoSided,
  markPrice,
  type Calendar,
  type OptionSpec,
  type Snapshot,
  type TickSnapshot,
} from '@vixd/market';
import { implyCarriedForwards } from './carried-forwards.ts';
import { optionForwards, type Forward } from './forward-curve.ts';
import { isUntouched, stillStands } from './held-chain.ts';
import { listExpiries, type ListedExpiry } from './listed-expiry.ts';
import { impliedForward, type ParityForward } from './parity.ts';
import { withParityDiscounts } from './parity-discounts.ts';
import { priceBands } from './price-band.ts';
import { screenArbitrage, type ScreenedBands } from './static-arbitrage.ts';

/** One expiry's options on their forward, free of early exercise and of static arbitrage. */
export interface Chain extends ListedExpiry, ScreenedBands {
  forward: number;
  /** Options on futures only: what parity gave, and the future's price when it did. */
  implied?: { parity: ParityForward | undefined; future: number | undefined };
}

export interface SkippedExpiry extends Pick<ListedExpiry, 'name' | 'expiry'> {
  reason: string;
}

export interface Chains {
  chains: Chain[];
  /** Expiries with two-sided quotes that cannot be fitted. */
  skipped: SkippedExpiry[];
  /** Options on futures only: each expiry's forward by put-call parity, where its quotes give one. */
  parity: ParityForward[];
  /** Options on futures only: every forward, with or without options. */
  forwards: Forward[];
  /** Options on a carried spot only: its price as far as they agree, which is what exercise delivers. */
  spot?: number;
  /** And whether tight calls and puts give any of its forwards. */
  hasParity?: boolean;
}

export interface ChainInputs {
  snapshot: Snapshot;
  spec: OptionSpec;
  calendar: Calendar;
  /** Chains of a moment ago. Each that still stands is given back as it is, with its own `t`. */
  held?: readonly Chain[];
}

const NO_FORWARD =
  'It has no forward: there is no underlying price, and no calls and puts to imply one.';
const NO_QUOTES =
  'None of its quotes lies above intrinsic value and below the most that it can pay.';

/** Puts each expiry's options on their forward, as the underlying's terms say. */
export function buildChains({ snapshot, spec, calendar, held = [] }: ChainInputs): Chains {
  const listed = listExpiries(snapshot, spec).filter(hasMarket);
  // A future's parity holds no spot, and early exercise blurs an ETP's.
  const fixesDiscounts = spec.forward === 'carry' && spec.exercise === 'european';
  const expiries = fixesDiscounts ? withParityDiscounts(listed, hasQuotedRate(snapshot)) : listed;
  if (spec.forward === 'future') {
    const implied = expiries.map((listed) => impliedBy(listed, snapshot, held));
    const parity = implied.map((one) => one.parity).filter((one) => one !== undefined);
    const forwards = optionForwards({ ticks: snapshot, parity, calendar });
    const levels = new Map(forwards.map(({ expiry, forward }) => [expiry, forward]));
    const onFutures = expiries.map(({ expiry }) => levels.get(expiry));
    const { chains, skipped } = placeOnForwards(expiries, onFutures, held);
    for (const chain of chains) {
      chain.implied ??= implied[expiries.findIndex(({ name }) => name === chain.name)];
    }
    for (const point of forwards) {
      point.t = chains.find(({ expiry }) => expiry === point.expiry)?.t ?? point.t;
    }
    return { chains, skipped, parity, forwards };
  }
  const carried = implyCarriedForwards(expiries, spotPrice(snapshot, spec), spec);
  const exercisedAt = spec.exercise === 'american' ? carried?.spot : undefined;
  const placed = placeOnForwards(expiries, carried?.forwards ?? [], held, exercisedAt);
  return {
    ...placed,
    parity: [],
    forwards: [],
    spot: carried?.spot,
    hasParity: carried?.hasParity,
  };
}

/** The underlying's own price, if it is quoted. */
export function spotPrice(
  { etps, indices }: TickSnapshot,
  { symbol }: OptionSpec,
): number | undefined {
  const quote = etps[symbol] ?? indices[symbol];
  return quote && markPrice(quote);
}

function impliedBy(
  listed: ListedExpiry,
  { futures }: TickSnapshot,
  held: readonly Chain[],
): Required<Chain>['implied'] {
  const quote = futures.find(({ expiry }) => expiry === listed.expiry);
  const future = quote && markPrice(quote);
  const known = held.find(({ name }) => name === listed.name);
  if (known?.implied && known.implied.future === future && isUntouched(known, listed))
    return known.implied;
  return { parity: impliedForward(listed, { future }), future };
}

function hasMarket({ rows }: ListedExpiry): boolean {
  return rows.some(({ call, put }) => (call && isTwoSided(call)) || (put && isTwoSided(put)));
}

function placeOnForwards(
  expiries: ListedExpiry[],
  forwards: (number | undefined)[],
  held: readonly Chain[],
  spot?: number,
): Pick<Chains, 'chains' | 'skipped'> {
  const chains: Chain[] = [];
  const skipped: SkippedExpiry[] = [];
  expiries.forEach((listed, i) => {
    const { name, expiry } = listed;
    const forward = forwards[i];
    if (forward === undefined) {
      skipped.push({ name, expiry, reason: NO_FORWARD });
      return;
    }
    const known = held.find((chain) => chain.name === name);
    if (known && stillStands(known, listed, forward)) {
      chains.push(known);
      return;
    }
    const { bands, excluded } = screenArbitrage(priceBands(listed, forward, spot), forward);
    if (bands.length > 0) {
      chains.push({ ...listed, forward, bands, excluded, implied: undefined });
    } else {
      skipped.push({ name, expiry, reason: NO_QUOTES });
    }
  });
  return { chains, skipped };
}
