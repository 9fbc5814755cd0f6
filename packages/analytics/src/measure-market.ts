import type { FittedSmile } from '@vixd/local-vol';
import { type Calendar, type Snapshot } from '@vixd/market';
import {
  unavailable,
  verdictOf,
  type Analytics,
  type Assessed,
  type Curve,
  type Slice,
  type VarianceTerm,
} from '@vixd/records';
import { z } from 'zod';
import { byMerit } from './arbitrage/find-arbitrages.ts';
import { describeThinStrips, measureForwardVariance } from './forward-variance.ts';
import { measureFutures } from './futures-measures.ts';
import {
  measureUnderlying,
  MOST_ARBITRAGES,
  type UnderlyingMeasures,
} from './measure-underlying.ts';
import { measureVvix, NO_INDEX, type VolatilityIndex } from './volatility-indices.ts';

/** An expiry that loses this share of its quotes to arbitrage is wrong as a whole. */
const MOST_EXCLUDED = 1 / 3;

export const analyticsSettingsSchema = z.strictObject({
  /** VVIX drops a monthly expiry that is nearer than this. Cboe's own day is unconfirmed. */
  vvixMinimumDays: z.number().min(0).max(30).default(1),
});
export type AnalyticsSettings = z.infer<typeof analyticsSettingsSchema>;

const DEFAULT_SETTINGS = analyticsSettingsSchema.parse({});

export interface MarketInputs {
  snapshot: Snapshot;
  calendar: Calendar;
  curve: Curve;
  /** By underlying. */
  smiles: Record<string, FittedSmile[]>;
  /** Of the underlyings that are fitted apart. */
  apart?: Record<string, UnderlyingMeasures>;
  /** From SPX's options, if there are any. */
  vix?: VolatilityIndex;
  settings?: AnalyticsSettings;
}

/** The `analytics` record. The indices and arbitrages come from quotes, and the rest from the fits. */
export function measureMarket(inputs: MarketInputs): Assessed<Analytics> {
  const { snapshot, calendar, curve, smiles, settings = DEFAULT_SETTINGS } = inputs;
  const { apart = {}, vix = NO_INDEX } = inputs;
  const slices = smiles.VIX.map(({ slice }) => slice);
  // A smile's own forward agrees with its options even while they lag the future.
  const forwards = new Map([...curve.points, ...slices].map((at) => [at.expiry, at.forward]));
  const vvix = measureVvix(snapshot, calendar, { minimumDays: settings.vvixMinimumDays, forwards });
  const forwardVariances = smiles.VIX.flatMap(
    (one) => measureForwardVariance(one, vix.terms) ?? [],
  );
  const market = { snapshot, calendar, dynamics: { meanReversion: curve.meanReversion, forwards } };
  const underlyings = [
    ...Object.entries(smiles).map(
      ([symbol, all]) => [symbol, measureUnderlying(symbol, all, market)] as const,
    ),
    ...Object.entries(apart),
  ];
  const measures = underlyings.map(([, measured]) => measured);
  const eventMoves = measures.flatMap((one) => one.eventMoves);
  const notes = [...vvix.notes, ...vix.notes, ...describeThinStrips(forwardVariances)];
  const isEmpty =
    curve.points.length === 0 &&
    vix === NO_INDEX &&
    !underlyings.some(([symbol]) => symbol in apart || symbol in snapshot.options);
  const verdict = isEmpty
    ? unavailable('There are no VX futures and no options to measure.')
    : verdictOf([...vvix.reasons, ...vix.reasons, ...contradictions(vvix.terms, slices)], notes);
  return {
    vvix: vvix.level,
    vvixTerms: vvix.terms,
    vix: vix.level,
    vixTerms: vix.terms,
    ...measureFutures(curve, calendar, snapshot.marketTime),
    forwardVariances,
    smiles: Object.fromEntries(
      underlyings.map(([symbol, measured]) => [symbol, measured.smiles]),
    ) as Analytics['smiles'],
    ...(eventMoves.length > 0 && { eventMoves }),
    arbitrages: measures
      .flatMap((one) => one.arbitrages)
      .sort(byMerit)
      .slice(0, MOST_ARBITRAGES),
    arbitrageCount: measures.reduce((count, one) => count + one.arbitrageCount, 0),
    ...verdict,
  };
}

/** Cboe's sum takes every quote, even those that the fit had to leave out. */
function contradictions(terms: VarianceTerm[], slices: Slice[]): string[] {
  return slices.flatMap(({ expiry, quotes, excluded }) => {
    const isUsed = terms.some((term) => term.expiry === expiry && term.weight !== 0);
    const fitted = quotes.filter((quote) => quote.fitted).length;
    if (!isUsed || excluded.length <= MOST_EXCLUDED * (fitted + excluded.length)) return [];
    return `VVIX is doubtful: no smile can meet ${excluded.length} of the ${expiry} quotes.`;
  });
}
