import type { Calendar, IsoDate } from '@vixd/market';
import {
  markDegraded,
  ownReasons,
  withDelayOf,
  withFlaggedInputs,
  type FlaggedInput,
  type MarketFit,
  type Models,
  type Slv,
  type SurfaceFit,
  type Verdict,
} from '@vixd/records';
import { isJointProduct } from '@vixd/slv';

const MARKETS = ['VIX', 'VXX'] as const;
const DATES = /\d{4}-\d\d-\d\d/g;

/** What a model took from the two markets. */
interface Basis extends Record<(typeof MARKETS)[number], IsoDate[]> {
  uses: (input: FlaggedInput) => boolean;
}

/** A joint model, no better than the smiles that it is fitted to and the monthly futures. */
export function jointRestingOn<T extends Verdict & Pick<Slv, 'VIX' | 'VXX'>>(
  fit: MarketFit,
  result: T,
  calendar: Calendar,
): T {
  const [VIX, VXX] = MARKETS.map((market) => expiriesOf(result[market].slices));
  const uses = ({ kind, symbol, expiry }: FlaggedInput): boolean => {
    const isOfEtp = kind === 'etp' || isJointProduct(symbol ?? '');
    if (isOfEtp) return expiry === null ? VXX.length > 0 : VXX.includes(expiry);
    // A month's options give its forward even where they lie beyond the horizon.
    return expiry === null || calendar.isMonthlyExpiry(expiry);
  };
  return restingOn(fit, result, { VIX, VXX, uses });
}

/** The comparison models also read the VIX surface, which every future and expiry shapes. */
export function modelsRestingOn<T extends Verdict & Models>(fit: MarketFit, result: T): T {
  const VIX = expiriesOf([...result.VIX.slices, ...(result.SPX?.gaps ?? [])]);
  return restingOn(fit, result, { VIX, VXX: expiriesOf(result.VXX.slices), uses: () => true });
}

function restingOn<T extends Verdict>(fit: MarketFit, result: T, basis: Basis): T {
  const smiles = MARKETS.map((market) => fit[market].smiles);
  const flagged = smiles.flatMap(({ flaggedInputs = [] }) => flaggedInputs).filter(basis.uses);
  let record = withFlaggedInputs(result, flagged, () => false);
  for (const market of MARKETS) {
    const { reasons, notes } = faultsOf(fit[market].smiles, basis[market]);
    const named = (sentence: string): string => `smiles:${market}: ${sentence}`;
    record = markDegraded(record, ...reasons.map(named));
    record = { ...record, notes: [...record.notes, ...notes.map(named)] };
  }
  return withDelayOf(record, smiles);
}

/**
 * What the smiles say against these expiries. A doubt that is only a note among all the expiries
 * is a reason if it covers most of these.
 */
function faultsOf(
  smiles: SurfaceFit['smiles'] & Partial<Verdict>,
  used: IsoDate[],
): Pick<Verdict, 'reasons' | 'notes'> {
  const found: Pick<Verdict, 'reasons' | 'notes'> = { reasons: [], notes: [] };
  if (used.length === 0) return found;
  const { status, reasons = [], doubts = [] } = smiles;
  for (const { expiries, reason } of doubts) {
    const count = used.filter((expiry) => expiries.includes(expiry)).length;
    const isGrave = reasons.includes(reason) || 2 * count > used.length;
    if (count > 0) found[isGrave ? 'reasons' : 'notes'].push(reason);
  }
  // The daemon marks a model stale or behind for as long as its smiles are, and no longer.
  if (status === 'stale') return found;
  const general = ownReasons({ ...smiles, reasons }).filter(
    (one) => !doubts.some(({ reason }) => reason === one),
  );
  const concerns = (reason: string): boolean =>
    reason.match(DATES)?.some((date) => used.includes(date)) ?? true;
  found.reasons.push(...general.filter(concerns));
  return found;
}

function expiriesOf(slices: readonly { expiry: IsoDate }[]): IsoDate[] {
  return [...new Set(slices.map(({ expiry }) => expiry))];
}
