import { isoTime, MINUTE_MS, type Instant, type IsoDate } from '@vixd/market';
import type { Estimate } from '@vixd/numerics';
import type { ComparedModel, Slice } from '@vixd/records';
import { exactly, type CalibratedModel, type ComparisonModel } from './model.ts';
import { Recall, type Findings } from './recall.ts';
import { judge, markQuote, scoreMarks, type Mark } from './score.ts';
import type { SpxMarket } from './spx-market.ts';
import { volOfTimeValue } from './time-value.ts';
import type { VixMarket } from './vix-market.ts';

/** What every model is put through. */
export interface Course {
  marketTime: Instant;
  market: VixMarket;
  spx?: SpxMarket;
  slices: { VIX: Slice[]; VXX: Slice[] };
  /** The times at which VXX is predicted: those of its slices, if it has any. */
  etpTimes: number[];
  /** At which a model of SPX too gives its level. */
  vixExpiries: { expiry: IsoDate; t: number }[];
  paths: number;
  seed: number;
  now: () => number;
}

/** Where a model's next calibration may start. */
export interface ModelMemory {
  /** The markets and expiries that it was fitted to. */
  layout: string;
  /** The market times of its last search from scratch, and of its last of any kind. */
  coldAt: Instant;
  searchedAt: Instant;
  findings: Findings;
}

/** One model's result, as plain data. Its marks are by slice and quote, and absent if it failed. */
export interface Trial {
  summary: Omit<ComparedModel, 'inRange'>;
  marks?: { VIX: Mark[][]; VXX?: Mark[][]; SPX?: Mark[][] };
  /** The root of its mean of VIX² at each expiry, if it was calibrated to SPX too. */
  levels?: Partial<Record<IsoDate, number>>;
  memory?: ModelMemory;
  /** It gave no verdict of its own: it threw, crashed or hung. */
  isLost?: boolean;
}

type Outcome = Omit<Trial['summary'], 'name' | 'title' | 'fitMs'> & Pick<Trial, 'marks' | 'levels'>;

/** `quality` speaks of VIX alone, so a worse fit to SPX than this is remarked on. */
const POOR_SPX_ERROR = 0.01;
/** A search from scratch at least this often keeps a model from drifting into a poor valley. */
const COLD_EVERY_MS = 30 * MINUTE_MS;

export function runTrial(compared: ComparisonModel, course: Course, memory?: ModelMemory): Trial {
  const { marketTime, market, spx, now } = course;
  const started = now();
  const expiries = [...market.futures, ...market.smiles].map(({ expiry }) => expiry);
  const layout = [spx !== undefined, ...expiries].join();
  const isUsable =
    memory?.layout === layout &&
    marketTime >= memory.searchedAt &&
    marketTime - memory.coldAt < COLD_EVERY_MS;
  const earlier = isUsable ? memory : undefined;
  const recall = new Recall(earlier?.findings);
  try {
    const model = compared.calibrate(market, spx, recall);
    const { marks, levels, ...outcome } =
      'refusal' in model ? failure(model.refusal) : assess(model, course);
    const { name, title } = compared;
    const summary: Trial['summary'] = { name, title, fitMs: now() - started, ...outcome };
    const { findings, hasSearched } = recall;
    if (!marks || Object.keys(findings).length === 0) return { summary, marks, levels };
    const searchedAt = earlier && !hasSearched ? earlier.searchedAt : marketTime;
    if (searchedAt !== marketTime) summary.searchedAt = isoTime(searchedAt);
    const coldAt = earlier?.coldAt ?? marketTime;
    return { summary, marks, levels, memory: { layout, coldAt, searchedAt, findings } };
  } catch (error) {
    return lostTrial(compared, `Its calibration failed: ${String(error)}`);
  }
}

export function lostTrial({ name, title }: ComparisonModel, remark: string): Trial {
  return { summary: { name, title, fitMs: 0, ...failure(remark) }, isLost: true };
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
  const levelAt = model.spx?.levelAt;
  const levels =
    levelAt && Object.fromEntries(course.vixExpiries.map(({ expiry, t }) => [expiry, levelAt(t)]));
  if (!VIX || !isFiniteThroughout([parameters, curves, futures, vix, etp, spx, levels])) {
    return failure('Its calibration did not give finite prices.');
  }
  const noteVols = (etp ?? []).map((smile, i) => ({
    t: etpTimes[i],
    atmVol: volOfTimeValue(smile[smile.length - 1].mean, 1, etpTimes[i]),
  }));
  const { quality, remarks } = judge(VIX, futures);
  const VXX = marks.VXX ? scoreMarks(slices.VXX, marks.VXX) : null;
  const SPX = marks.SPX && scoreMarks(spxSlices, marks.SPX);
  if (SPX && SPX.meanVolError > POOR_SPX_ERROR) {
    const points = (100 * SPX.meanVolError).toFixed(1);
    remarks.push(`It misses SPX's mids by ${points} vol points on average.`);
  }
  if (!etp) remarks.push('It does not predict VXX.');
  remarks.push(...model.remarks);
  const scores = { VIX, VXX, ...(SPX && { SPX }) };
  return { quality, remarks, parameters, curves, futures, ...scores, noteVols, marks, levels };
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
