import type { Estimate } from '@vixd/numerics';
import type { ComparedModel, Slice } from '@vixd/records';
import { exactly, type CalibratedModel, type ComparisonModel } from './model.ts';
import { judge, markQuote, scoreMarks, type Mark } from './score.ts';
import type { SpxMarket } from './spx-market.ts';
import { volOfTimeValue } from './time-value.ts';
import type { VixMarket } from './vix-market.ts';

/** What every model is put through. */
export interface Course {
  market: VixMarket;
  spx?: SpxMarket;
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
  marks?: { VIX: Mark[][]; VXX?: Mark[][]; SPX?: Mark[][] };
  /** The root of its mean of VIX² at a time, if it was calibrated to SPX too. */
  levelAt?: (t: number) => number;
}

type Outcome = Omit<Trial['summary'], 'name' | 'title' | 'fitMs'> & Omit<Trial, 'summary'>;

export function runTrial({ name, title, calibrate }: ComparisonModel, course: Course): Trial {
  const started = course.now();
  const model = calibrate(course.market, course.spx);
  const { marks, levelAt, ...outcome } =
    'refusal' in model ? failure(model.refusal) : assess(model, course);
  return { summary: { name, title, fitMs: course.now() - started, ...outcome }, marks, levelAt };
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
  const etp = model.etpSmiles?.({ smiles, paths, seed });
  const spxSlices = course.spx?.slices ?? [];
  const spx = model.spx
    ?.smiles(spxSlices.map((slice) => ({ t: slice.t, moneyness: moneynessOf(slice) })))
    .map((smile) => smile.map(exactly));

  const { parameters, curves } = model;
  const marks = {
    VIX: markSlices(slices.VIX, vix),
    VXX: etp && markSlices(slices.VXX, etp),
    SPX: spx && markSlices(spxSlices, spx),
  };
  const VIX = scoreMarks(slices.VIX, marks.VIX);
  if (!VIX || !isFiniteThroughout([parameters, curves, futures, vix, etp, spx])) {
    return failure('Its calibration did not give finite prices.');
  }
  const noteVols = (etp ?? []).map((smile, i) => ({
    t: etpTimes[i],
    atmVol: volOfTimeValue(smile[smile.length - 1].mean, 1, etpTimes[i]),
  }));
  const { quality, remarks } = judge(VIX, futures);
  const VXX = marks.VXX ? scoreMarks(slices.VXX, marks.VXX) : null;
  const SPX = marks.SPX && scoreMarks(spxSlices, marks.SPX);
  remarks.push(...model.remarks);
  if (!etp) remarks.push('It does not predict VXX.');
  const scores = { VIX, VXX, ...(SPX && { SPX }) };
  const levelAt = model.spx?.levelAt;
  return { quality, remarks, parameters, curves, futures, ...scores, noteVols, marks, levelAt };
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
