import { listExpiries, type ListedExpiry } from '@vixd/chains';
import {
  addDays,
  SPX_OPTIONS,
  VIX_OPTIONS,
  weekday,
  type Calendar,
  type IsoDate,
  type Snapshot,
} from '@vixd/market';
import type { VarianceTerm } from '@vixd/records';
import {
  expiryVariance,
  THIRTY_DAYS,
  thirtyDayIndex,
  type ExpiryVariance,
} from './cboe-variance.ts';

const [THURSDAY, FRIDAY] = [4, 5];
const VIX_WINDOW = { from: 23 / 365, to: 37 / 365 };

/** With this share of its variance missing, an index reads 2.5% low. */
const MOST_MISSING = 0.05;
/** Likewise too high. Listed strikes are coarse enough to add a few percent on any day. */
const MOST_OVERSTATED = { byQuotes: 0.05, byGaps: 0.1 };
/** Between the forward of Cboe's one strike and that of the whole chain. */
const MOST_FORWARD_GAP = 0.05;

export interface VolatilityIndex {
  level: number | null;
  terms: VarianceTerm[];
  reasons: string[];
  notes: string[];
}

export const NO_INDEX = absent([]);

type Forwards = ReadonlyMap<IsoDate, number>;

interface Strips {
  chains: ListedExpiry[];
  /** The two that make the 30-day index. */
  pair: [ListedExpiry, ListedExpiry] | undefined;
  forwards?: Forwards;
}

/** VVIX, from the two monthly VIX expiries around 30 days. */
export function measureVvix(
  snapshot: Snapshot,
  calendar: Calendar,
  { minimumDays, forwards }: { minimumDays: number; forwards: Forwards },
): VolatilityIndex {
  const chains = listExpiries(snapshot, VIX_OPTIONS);
  if (chains.length === 0) return absent(['There are no VIX options, so there is no VVIX.']);
  const monthlies = chains.filter(
    ({ expiry, t }) => calendar.isMonthlyExpiry(expiry) && 365 * t >= minimumDays,
  );
  const pair = aroundThirtyDays(monthlies);
  const index = indexOf('VVIX', { chains, pair, forwards });
  if (index.level !== null && pair && skipsAMonth(calendar, pair, minimumDays)) {
    const used = `${pair[0].expiry} and ${pair[1].expiry}`;
    index.reasons.push(`A monthly VIX expiry near 30 days has no quotes, so VVIX uses ${used}.`);
  }
  return index;
}

/** VIX, from the two Friday SPX expiries around 30 days. */
export function measureVix(snapshot: Snapshot, calendar: Calendar): VolatilityIndex {
  const all = listExpiries(snapshot, SPX_OPTIONS);
  if (all.length === 0) return NO_INDEX;
  // Where both roots expire on one day, the standard one settles first and is the one to use.
  const chains = all.filter(({ expiry }, position) => all[position - 1]?.expiry !== expiry);
  const pair = aroundThirtyDays(chains.filter(({ expiry }) => endsAWeek(calendar, expiry)));
  const index = indexOf('VIX', { chains, pair });
  if (index.level !== null && pair?.some(({ t }) => t < VIX_WINDOW.from || t > VIX_WINDOW.to)) {
    const used = `${pair[0].expiry} and ${pair[1].expiry}`;
    index.notes.push(`VIX uses ${used}, for want of two Friday expiries 23 to 37 days out.`);
  }
  return index;
}

function absent(notes: string[]): VolatilityIndex {
  return { level: null, terms: [], reasons: [], notes };
}

/** The last expiry within 30 days and the one after it, or the nearest two if all lie on one side. */
function aroundThirtyDays(chains: ListedExpiry[]): [ListedExpiry, ListedExpiry] | undefined {
  if (chains.length < 2) return undefined;
  const within = chains.findLastIndex(({ t }) => t <= THIRTY_DAYS);
  const near = Math.min(Math.max(within, 0), chains.length - 2);
  return [chains[near], chains[near + 1]];
}

function indexOf(name: string, { chains, pair, forwards }: Strips): VolatilityIndex {
  const index = absent([]);
  const termOf = new Map<ListedExpiry, VarianceTerm>();
  const overstatedOf = new Map<VarianceTerm, ExpiryVariance['overstated']>();
  for (const chain of chains) {
    const term = expiryVariance(chain, forwards?.get(chain.expiry));
    if (!('reason' in term)) {
      const { overstated, ...figures } = term;
      const level = 100 * Math.sqrt(term.variance);
      const published = { expiry: chain.expiry, ...figures, level, weight: 0 };
      termOf.set(chain, published);
      overstatedOf.set(published, overstated);
    } else if (pair?.includes(chain)) {
      index.reasons.push(`${name} needs the ${chain.expiry} options, where ${term.reason}.`);
    }
  }
  index.terms = [...termOf.values()];
  if (!pair) index.reasons.push(`${name} needs options of two eligible expiries around 30 days.`);
  const [near, next] = (pair ?? []).map((chain) => termOf.get(chain));
  if (!near || !next) return index;
  const blend = thirtyDayIndex(near, next);
  if (!blend) return { ...index, reasons: [`${name} extrapolates to a negative variance.`] };
  [near.weight, next.weight] = [blend.nearShare, 1 - blend.nearShare];
  index.reasons.push(...cutShort(name, [near, next]));
  for (const term of [near, next]) {
    const shares = overstatedOf.get(term)?.();
    if (shares) index.reasons.push(...readsHigh(name, term, shares));
    index.reasons.push(...strayForward(name, term, forwards?.get(term.expiry)));
  }
  if (near.source === 'curve' || next.source === 'curve') {
    index.notes.push(
      `${name} rests on the curve's forward, as no strike has both a call and a put.`,
    );
  }
  return { ...index, level: blend.level };
}

function cutShort(name: string, terms: VarianceTerm[]): string[] {
  const whole = terms.reduce((sum, { weight, missing }) => sum + weight / (1 - (missing ?? 0)), 0);
  const missing = 1 - 1 / whole;
  if (!(missing > MOST_MISSING)) return [];
  const share = `about ${Math.round(100 * missing)}% of its variance`;
  return [
    `${name} reads low: the chain is cut short, and ${share} lies beyond the quoted strikes.`,
  ];
}

function readsHigh(
  name: string,
  { expiry, weight }: VarianceTerm,
  shares: ReturnType<ExpiryVariance['overstated']>,
): string[] {
  const causes = {
    byQuotes: `${expiry} mids that are above what other strikes' asks allow`,
    byGaps: `gaps between the ${expiry} strikes`,
  };
  return (['byQuotes', 'byGaps'] as const).flatMap((cause) => {
    const share = Math.abs(weight) * shares[cause];
    if (!(share > MOST_OVERSTATED[cause])) return [];
    const part = `about ${Math.min(100, Math.round(100 * share))}% of its variance`;
    return `${name} is doubtful: ${part} comes of ${causes[cause]}.`;
  });
}

function strayForward(name: string, { expiry, forward }: VarianceTerm, whole = forward): string[] {
  if (Math.abs(forward / whole - 1) <= MOST_FORWARD_GAP) return [];
  const own = `Cboe's rule puts the ${expiry} forward at ${forward.toFixed(2)}`;
  return [`${name} is doubtful: ${own}, and the rest of the market at ${whole.toFixed(2)}.`];
}

/** Monthly expiries are five weeks apart at most, so a front one further off is not the front. */
function skipsAMonth(
  calendar: Calendar,
  [near, next]: ListedExpiry[],
  minimumDays: number,
): boolean {
  const areAdjacent = calendar.monthlyExpiriesAfter(near.expiry, 1)[0] === next.expiry;
  return !areAdjacent || 365 * near.t > 37 + minimumDays || next.t < THIRTY_DAYS;
}

/** A Friday, the Thursday before a Friday holiday, or the Saturday by which old files date either. */
function endsAWeek(calendar: Calendar, expiry: IsoDate): boolean {
  const day = weekday(expiry);
  return day >= FRIDAY || (day === THURSDAY && calendar.isHoliday(addDays(expiry, 1)));
}
