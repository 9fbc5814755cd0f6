import type { FittedSmile } from '@vixd/local-vol';
import { listOf, OPTION_SPECS, type Calendar, type Snapshot } from '@vixd/market';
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
import { findArbitrages } from './arbitrage/find-arbitrages.ts';
import { describeThinStrips, measureForwardVariance } from './forward-variance.ts';
import { measureFutures } from './futures-measures.ts';
import { measureSmile } from './smile-measures.ts';
import { measureVix, measureVvix } from './volatility-indices.ts';

const MOST_ARBITRAGES = 50;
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
  settings?: AnalyticsSettings;
}

/** The `analytics` record. The indices and arbitrages come from quotes, and the rest from the fits. */
export function measureMarket(inputs: MarketInputs): Assessed<Analytics> {
  const { snapshot, calendar, curve, smiles, settings = DEFAULT_SETTINGS } = inputs;
  const slices = smiles.VIX.map(({ slice }) => slice);
  // A smile's own forward agrees with its options even while they lag the future.
  const forwards = new Map([...curve.points, ...slices].map((at) => [at.expiry, at.forward]));
  const vvix = measureVvix(snapshot, calendar, { minimumDays: settings.vvixMinimumDays, forwards });
  const vix = measureVix(snapshot, calendar);
  const forwardVariances = smiles.VIX.flatMap(
    (one) => measureForwardVariance(one, vix.terms) ?? [],
  );
  const measures = Object.entries(smiles).map(([symbol, all]) => [symbol, all.map(measureSmile)]);
  const arbitrages = findArbitrages(snapshot, { meanReversion: curve.meanReversion, forwards });
  const notes = [...vvix.notes, ...vix.notes, ...describeThinStrips(forwardVariances)];
  const isEmpty =
    curve.points.length === 0 && !OPTION_SPECS.some(({ symbol }) => symbol in snapshot.options);
  const verdict = isEmpty
    ? unavailable(
        `There are no VX futures and no ${listOf(
          OPTION_SPECS.map(({ symbol }) => symbol),
          'or',
        )} options to measure.`,
      )
    : verdictOf([...vvix.reasons, ...vix.reasons, ...contradictions(vvix.terms, slices)], notes);
  return {
    vvix: vvix.level,
    vvixTerms: vvix.terms,
    vix: vix.level,
    vixTerms: vix.terms,
    ...measureFutures(curve, calendar, snapshot.marketTime),
    forwardVariances,
    smiles: Object.fromEntries(measures) as Analytics['smiles'],
    arbitrages: arbitrages.slice(0, MOST_ARBITRAGES),
    arbitrageCount: arbitrages.length,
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
