import { isTwoSided, markPrice, type Calendar, type IsoDate, type Snapshot } from '@vixd/market';
import { optionForwards, type Forward } from './forward-curve.ts';
import { listExpiries, type ListedExpiry } from './listed-expiry.ts';
import { implyNoteForwards } from './note-forwards.ts';
import { impliedForward } from './parity.ts';
import { priceBands } from './price-band.ts';
import { screenArbitrage, type ScreenedBands } from './static-arbitrage.ts';

/** One expiry's options on their forward, free of early exercise and of static arbitrage. */
export interface Chain extends ListedExpiry, ScreenedBands {
  forward: number;
}

export interface SkippedExpiry {
  expiry: IsoDate;
  reason: string;
}

export interface Chains {
  chains: Chain[];
  /** Expiries with two-sided quotes that cannot be fitted. */
  skipped: SkippedExpiry[];
  /** VIX only: every forward, with or without options. */
  forwards: Forward[];
  /** A note only: its price as far as its options agree, which is what exercise delivers. */
  spot?: number;
}

export interface ChainInputs {
  snapshot: Snapshot;
  symbol: string;
  calendar: Calendar;
}

const NO_FORWARD =
  'It has no forward: there is no underlying price, and no calls and puts to imply one.';
const NO_QUOTES =
  'None of its quotes lies above intrinsic value and below the most that it can pay.';

/** VIX options are European, on each expiry's future. Any other symbol's are American, on a note. */
export function buildChains({ snapshot, symbol, calendar }: ChainInputs): Chains {
  const expiries = listExpiries(snapshot, symbol).filter(hasMarket);
  if (symbol === 'VIX') {
    const parity = expiries.flatMap((listed) => impliedForward(listed) ?? []);
    const forwards = optionForwards({ ticks: snapshot, parity, calendar });
    const levels = new Map(forwards.map(({ expiry, forward }) => [expiry, forward]));
    const onFutures = expiries.map(({ expiry }) => levels.get(expiry));
    return { ...placeOnForwards(expiries, onFutures), forwards };
  }
  const price = symbol in snapshot.etps ? markPrice(snapshot.etps[symbol]) : undefined;
  const note = implyNoteForwards(expiries, price, snapshot.rate);
  const placed = placeOnForwards(expiries, note?.forwards ?? [], note?.spot);
  return { ...placed, forwards: [], spot: note?.spot };
}

function hasMarket({ rows }: ListedExpiry): boolean {
  return rows.some(({ call, put }) => (call && isTwoSided(call)) || (put && isTwoSided(put)));
}

function placeOnForwards(
  expiries: ListedExpiry[],
  forwards: (number | undefined)[],
  spot?: number,
): Pick<Chains, 'chains' | 'skipped'> {
  const chains: Chain[] = [];
  const skipped: SkippedExpiry[] = [];
  expiries.forEach(({ expiry, t, discount, rows }, i) => {
    const forward = forwards[i];
    if (forward === undefined) {
      skipped.push({ expiry, reason: NO_FORWARD });
      return;
    }
    const { bands, excluded } = screenArbitrage(priceBands(expiries[i], forward, spot), forward);
    if (bands.length > 0) {
      chains.push({ expiry, t, discount, rows, forward, bands, excluded });
    } else {
      skipped.push({ expiry, reason: NO_QUOTES });
    }
  });
  return { chains, skipped };
}
