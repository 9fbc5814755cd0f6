import { isoTime } from '@vixd/market';
import type { ModelRange } from '@vixd/records';
import type { MarketState } from '../market/market-state.ts';
import type { Instrument } from '../positions/instrument.ts';
import { isModelDependent, precedesQuotes, type ModelRisk, type Variant } from './measure.ts';

export interface Holding {
  instrument: Instrument;
  /** What multiplies its price. */
  size: number;
}

/**
 * The lowest and highest that `value` becomes under calibrations that fit. Each calibration moves
 * all the holdings at once, so a hedge narrows the range, and the two models' extremes add up.
 * A holding that one cannot price, as a mid-term barrier on two factors, may lie wherever the others
 * put it. Null if a holding is not measured, or its model has no other calibration that fits.
 */
export function rangeOf(
  value: number,
  held: readonly Holding[],
  risk: ModelRisk,
): ModelRange | null {
  const prices = ({ shifts }: Variant, { instrument }: Holding): boolean =>
    shifts?.has(instrument.id) ?? false;
  if (!held.every((one) => risk.variants.some((variant) => prices(variant, one)))) return null;

  const counted = risk.variants.filter((variant) => held.some((one) => prices(variant, one)));
  const models = [...new Set(counted.map(({ model }) => model))];
  const byModel = models.map((model) => {
    const variants = counted.filter((one) => one.model === model);
    const reaches = variants.flatMap((variant) => {
      const unpriced = held.filter((one) => !prices(variant, one));
      const own = shiftOf(held, variant);
      return [own, ...variants.map((other) => own + shiftOf(unpriced, other))];
    });
    return [0, ...reaches];
  });
  const parameters = [...new Map(counted.map((one) => [one.parameter, one.flag]))]
    .map(([parameter, flag]) => {
      const shifts = counted
        .filter((one) => one.parameter === parameter)
        .map((one) => shiftOf(held, one));
      // With one calibration that fits, its distance from the priced one is all that is known.
      if (shifts.length === 1) shifts.push(0);
      return {
        parameter,
        flag,
        low: value + Math.min(...shifts),
        high: value + Math.max(...shifts),
      };
    })
    .sort((a, b) => b.high - b.low - (a.high - a.low));
  return {
    asOf: isoTime(risk.time),
    low: byModel.reduce((sum, shifts) => sum + Math.min(...shifts), value),
    high: byModel.reduce((sum, shifts) => sum + Math.max(...shifts), value),
    parameter: parameters[0].parameter,
    parameters,
    calibrations: counted.length,
    rejected: risk.variants.filter(({ model, shifts }) => !shifts && models.includes(model)).length,
  };
}

function shiftOf(held: readonly Holding[], { shifts }: Variant): number {
  return held.reduce(
    (sum, { instrument, size }) => sum + size * (shifts?.get(instrument.id) ?? 0),
    0,
  );
}

/** A simulation's standard error, with the calibration's noise. */
export function withNoise(standardError: number, id: string, risk: ModelRisk | undefined): number {
  return Math.hypot(standardError, risk?.noise.get(id) ?? 0);
}

export interface ModelFindings {
  /** Undefined when nothing held depends on the model. */
  range: ModelRange | null | undefined;
  notes: string[];
}

/** The range of some priced holdings' value, and what must be said beside it. */
export function modelFindings(
  value: number,
  held: readonly Holding[],
  { state, risk }: { state: MarketState; risk: ModelRisk | undefined },
): ModelFindings {
  const dependent = held.filter(({ instrument }) => isModelDependent(instrument, state));
  if (dependent.length === 0) return { range: undefined, notes: [] };
  const early = dependent.find(({ instrument }) => precedesQuotes(instrument, state))?.instrument;
  const notes = early
    ? [
        `${early.description} expires before the first quoted expiry, so the mean reversion alone decides its volatility.`,
      ]
    : [];
  const isMeasured = dependent.every(({ instrument }) => risk?.noise.has(instrument.id));
  const range = risk && isMeasured ? rangeOf(value, dependent, risk) : null;
  if (!isMeasured)
    notes.push(
      "The model range is not measured, and no standard error includes the calibration's noise.",
    );
  else if (!range)
    notes.push('There is no model range, since no other calibration fits the quotes.');
  return { range, notes };
}
