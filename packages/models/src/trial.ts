import type { Estimate } from '@vixd/numerics';
import type { ComparedModel, Slice } from '@vixd/records';
import { exactly, type CalibratedModel, type ComparisonModel } from './model.ts';
import { judge, markQuote, scoreMarks, type Mark } from './score.ts';
import { volOfTimeValue } from './time-value.ts';
import type { VixMarket } from './vix-market.ts';

/** What every model is put through. */
export interface Course {
  market: VixMarket;
  slices: { VIX: Slice[]; VXX: Slice[] };
  /** The times at which VXX is predicted: those of its slices, if it has any. */
  etpTimes: number[];
  paths: number;
  seed: number;
  now: () => number;
}

/** One model's result. Its marks are by slice and quote, and absent if it failed. */
export interface Trial {
  summary: Omit<ComparedModel, 'inRange'>;
  marks?: { VIX: Mark[][]; VXX: Mark[][] };
}

type Outcome = Omit<Trial['summary'], 'name' | 'title' | 'fitMs'> & Pick<Trial, 'marks'>;

export function runTrial({ name, title, calibrate }: ComparisonModel, course: Course): Trial {
  const started = course.now();
  const model = calibrate(course.market);
  const { marks, ...outcome } = 'refusal' in model ? failure(model.refusal) : assess(model, course);
  return { summary: { name, title, fitMs: course.now() - started, ...outcome }, marks };
}

function assess(model: CalibratedModel, course: Course): Outcome {
  const { market, slices, etpTimes, paths, seed } = course;
  const futures = market.futures.flatMap((future) => {
    const price = model.future(future);
    return price === undefined
      ? []
      : { expiry: future.expiry, market: future.forward, model: price };
  });
  const vix = slices.VIX.map((slice) => model.vixSmile(slice, moneynessOf(slice)).map(exactly));
  // Each smile also asks for the forward itself, last.
  const smiles = etpTimes.map((t, i) => ({ t, moneyness: [...moneynessOf(slices.VXX.at(i)), 1] }));
  const etp = model.etpSmiles({ smiles, paths, seed });

  const { parameters, curves } = model;
  const marks = { VIX: markSlices(slices.VIX, vix), VXX: markSlices(slices.VXX, etp) };
  const VIX = scoreMarks(slices.VIX, marks.VIX);
  if (!VIX || !isFiniteThroughout([parameters, curves, futures, vix, etp])) {
    return failure('Its calibration did not give finite prices.');
  }
  const noteVols = etpTimes.map((t, i) => ({
    t,
    atmVol: volOfTimeValue(etp[i][etp[i].length - 1].mean, 1, t),
  }));
  const { quality, remarks } = judge(VIX, futures);
  const VXX = scoreMarks(slices.VXX, marks.VXX);
  remarks.push(...model.remarks);
  return { quality, remarks, parameters, curves, futures, VIX, VXX, noteVols, marks };
}

function failure(remark: string): Outcome {
  const nothing = { parameters: {}, curves: [], futures: [], VIX: null, VXX: null, noteVols: [] };
  return { quality: 'failed', remarks: [remark], ...nothing };
}

function moneynessOf(slice: Slice | undefined): number[] {
  return slice?.quotes.map(({ strike }) => strike / slice.forward) ?? [];
}

function markSlices(slices: Slice[], estimates: Estimate[][]): Mark[][] {
  return slices.map((slice, i) =>
    slice.quotes.map((quote, j) => markQuote(slice, quote, estimates[i][j])),
  );
}

function isFiniteThroughout(value: unknown): boolean {
  if (typeof value === 'number') return Number.isFinite(value);
  return typeof value !== 'object' || Object.values(value ?? {}).every(isFiniteThroughout);
}
