import { describeDuration, isoTime, listOf, type Calendar } from '@vixd/market';
import { EMPTY_MODELS, markDegraded, unavailable, verdictOf, withDelayOf } from '@vixd/records';
import type { Assessed, MarketFit, Models, Verdict } from '@vixd/records';
import type { ComparisonModel } from './model.ts';
import { varianceGaps } from './model-free/variance-gaps.ts';
import { varianceOptionsOf } from './model-free/variance-options.ts';
import { MODELS } from './registry.ts';
import { etpSlicesOf, spxSlicesOf, vixSlicesOf } from './side-by-side.ts';
import { admitSpx, SAME_QUOTES_MS, type SpxAdmission } from './spx-admission.ts';
import { lostTrial, runTrial, type Course, type ModelMemory, type Trial } from './trial.ts';
import { monthlySlices, vixMarketOf } from './vix-market.ts';

export interface ComparisonOptions {
  fit: MarketFit;
  calendar: Calendar;
  seed: number;
  /** A clock in milliseconds, for `fitMs`. */
  now: () => number;
  /** Of each simulation of VXX. */
  paths?: number;
  /** The registered models by default. */
  models?: readonly ComparisonModel[];
}

const DEFAULT_PATHS = 16_384;
const TIMES_WITHOUT_OPTIONS = [30, 60, 90].map((days) => days / 365);

const NO_MONTHLY_OPTIONS =
  'The comparison models need options on a monthly VIX future, and there are none.';

/**
 * Calibrates each model to VIX, and to SPX where it prices that too, and sets what it predicts for
 * VXX beside the market.
 */
export function calibrateModels(options: ComparisonOptions): Assessed<Models> {
  return new Comparison(options).runAll();
}

/** The same in parts. Each model's trial is independent, and may run wherever the same fit is. */
export class Comparison {
  /** Of the models that this market allows. */
  readonly names: string[];
  readonly #fit: MarketFit;
  readonly #models: readonly ComparisonModel[];
  readonly #admission: SpxAdmission;
  readonly #course: Course | undefined;

  constructor(options: ComparisonOptions) {
    const { fit, calendar, seed, now, paths = DEFAULT_PATHS, models = MODELS } = options;
    const { marketTime } = fit;
    const slices = { VIX: monthlySlices(fit.VIX, calendar), VXX: fit.VXX.smiles.slices };
    const etpTimes = slices.VXX.length > 0 ? slices.VXX.map(({ t }) => t) : TIMES_WITHOUT_OPTIONS;
    const horizon = Math.max(...etpTimes);
    const market = vixMarketOf({ fit: fit.VIX, marketTime, calendar, horizon });
    this.#fit = fit;
    this.#admission = admitSpx(fit, calendar);
    const { spx } = this.#admission;
    const vixExpiries = fit.VIX.smiles.slices;
    this.#course = market && {
      marketTime,
      market,
      spx,
      slices,
      etpTimes,
      vixExpiries,
      paths,
      seed,
      now,
    };
    this.#models = market ? models.filter(({ needsSpx }) => spx || !needsSpx) : [];
    this.names = this.#models.map(({ name }) => name);
  }

  runAll(): Assessed<Models> {
    return this.record(this.names.map((name) => this.run(name)));
  }

  /** Whatever `memory` holds, every price and score is of this comparison's quotes. */
  run(name: string, memory?: ModelMemory): Trial {
    if (!this.#course) throw new Error(NO_MONTHLY_OPTIONS);
    return runTrial(this.#named(name), this.#course, memory);
  }

  /** Stands in for a trial that gave no answer. */
  lose(name: string, remark: string): Trial {
    return lostTrial(this.#named(name), remark);
  }

  /** From a trial for each of `names`, in that order. */
  record(trials: Trial[]): Assessed<Models> {
    if (!this.#course) return { ...EMPTY_MODELS, ...unavailable(NO_MONTHLY_OPTIONS) };
    return recordOf(trials, { fit: this.#fit, course: this.#course, admission: this.#admission });
  }

  #named(name: string): ComparisonModel {
    const model = this.#models.find((one) => one.name === name);
    if (!model) throw new Error(`there is no model named ${name}`);
    return model;
  }
}

function recordOf(
  trials: Trial[],
  { fit, course, admission }: { fit: MarketFit; course: Course; admission: SpxAdmission },
): Assessed<Models> {
  const { market, spx, slices, paths } = course;
  const [reasons, notes] = [[...admission.reasons], [...admission.notes]];
  for (const { summary } of trials.filter(({ isLost }) => isLost)) {
    reasons.push(`There is no result for ${summary.name}. ${summary.remarks[0]}`);
  }
  const { status }: Partial<Verdict> & MarketFit['VXX']['smiles'] = fit.VXX.smiles;
  if (status === 'stale' && slices.VXX.length > 0) {
    reasons.push("VXX's smiles are stale, so the predictions stand beside old quotes.");
  }
  const predicting = trials.filter(({ marks }) => marks?.VXX);
  const fitting = predicting.filter(({ summary }) => ['good', 'fair'].includes(summary.quality));
  const ranged = fitting.length >= 2 ? fitting : predicting;
  const record: Models = {
    paths,
    models: trials.map((trial) => ({ ...trial.summary, inRange: ranged.includes(trial) })),
    VIX: { slices: vixSlicesOf(slices.VIX, trials) },
    VXX: { slices: etpSlicesOf(slices.VXX, { trials, ranged, market }) },
  };
  if (spx && fit.SPX) {
    const spanned = varianceGaps(fit.VIX, spx);
    const apart = spanned.filter(({ quotesApartMs }) => quotesApartMs > SAME_QUOTES_MS);
    const gaps = spanned.filter((gap) => !apart.includes(gap));
    record.SPX = {
      asOf: isoTime(fit.SPX.marketTime),
      slices: spxSlicesOf(spx.slices, trials),
      gaps: gaps.map(({ quotesApartMs, ...gap }) => ({
        ...gap,
        levels: trials.map(({ levels }) => levels?.[gap.expiry] ?? null),
      })),
      varianceOptions: varianceOptionsOf(spx),
    };
    const compared = new Set(spanned.map(({ expiry }) => expiry));
    const rest = fit.VIX.smiles.slices.flatMap(({ expiry }) =>
      compared.has(expiry) ? [] : expiry,
    );
    if (apart.length > 0) {
      notes.push(
        `There is no gap for ${listOf(apart.map(({ expiry }) => expiry))}: the expiries behind it were last quoted over ${describeDuration(SAME_QUOTES_MS)} apart.`,
      );
    }
    if (rest.length > 0) {
      notes.push(
        `There is no gap for ${listOf(rest)}: SPX's expiries do not closely span those 30 days.`,
      );
    }
  }
  const verdict = markDegraded(verdictOn(record, fitting), ...reasons);
  verdict.notes.push(...notes);
  return withDelayOf({ ...record, ...verdict }, [spx && fit.SPX?.smiles]);
}

/** A model that cannot fit is a finding and not a fault, so long as two others can. */
function verdictOn({ VXX }: Models, fitting: Trial[]): Verdict {
  const reasons: string[] = [];
  const notes: string[] = [];
  if (fitting.length < 2) {
    reasons.push('Fewer than two models fit VIX, so the ranges include those that do not.');
  }
  if (VXX.slices.length === 0) {
    notes.push('There are no VXX options to set the predictions beside.');
  }
  const extrapolated = VXX.slices.find((slice) => slice.extrapolated);
  if (extrapolated) {
    notes.push(
      `From the ${extrapolated.expiry} expiry on, VXX holds futures that have no quoted options. ` +
        'Each model extends its nearest fit to them.',
    );
  }
  return verdictOf(reasons, notes);
}
