import { addDays, daysBetween, listOf, type Calendar, type IsoDate } from '@vixd/market';
import {
  describeSubject,
  figureName,
  unavailable,
  verdictOf,
  withDelayOf,
  type Assessed,
  type Context,
  type RankedFigure,
  type Ranking,
  type Verdict,
} from '@vixd/records';
import type { PastFigures, PastValue } from './past-figures.ts';
import { presentFigures, type PresentFigure, type Today } from './present-figures.ts';

/** With fewer days there is no percentile. */
const FEWEST_DAYS = 5;
/** With fewer in the last year, a percentile is in doubt: a quarter is one mood of the market. */
const ENOUGH_DAYS = 60;
/** Likewise if the last of them is older than this, in calendar days. */
const OLDEST_END_DAYS = 14;
/** Two prices that are equal can differ in their last bits after a division. */
const TIE = 1e-12;
const MOST_NAMED = 3;

/** The `context` record: where each of today's figures stands among past closes. */
export function contextOf(today: Today, past: PastFigures, calendar: Calendar): Assessed<Context> {
  const date = calendar.tradeDate(today.marketTime);
  const figures = presentFigures(today, past, calendar)
    .map((figure) => rank(figure, past.series.get(figureName(figure)) ?? [], date))
    .filter(({ value, days }) => value !== null || days > 0);
  const verdict = verdictOn(figures);
  if (past.hasOtherMarket) {
    const [kind, other] =
      today.origin === 'simulated' ? ['simulated', 'real'] : ['real', 'simulated'];
    const remarks = verdict.status === 'unavailable' ? verdict.reasons : verdict.notes;
    remarks.push(`The market is ${kind}, so the history's ${other} days are left out.`);
  }
  return withDelayOf({ figures, ...verdict }, [today.records.curve, today.records.analytics]);
}

function rank(figure: PresentFigure, past: PastValue[], today: IsoDate): RankedFigure {
  const { symbol, measure, maturityDays, value } = figure;
  const yearAgo = addDays(today, -365);
  const all = rankingOf(value, past);
  const year = rankingOf(
    value,
    past.filter(({ date }) => date >= yearAgo),
  );
  const subject = { name: figureName(figure), symbol, measure, maturityDays };
  const ranked = { ...subject, value: value ?? null, ...all, year };
  if (all.percentile === null) {
    const reason = lackOf(figure, all.days);
    return { ...ranked, status: 'unavailable', reasons: [reason] };
  }
  const reasons = [...figure.reasons, ...doubtsOf(all, year, today)];
  const status = figure.status === 'stale' ? 'stale' : verdictOf(reasons).status;
  return { ...ranked, status, reasons };
}

function rankingOf(value: number | undefined, past: PastValue[]): Ranking {
  const days = past.length;
  const span = { days, from: past.at(0)?.date ?? null, to: past.at(-1)?.date ?? null };
  if (days === 0) return { percentile: null, ...span, low: null, median: null, high: null };
  const sorted = Float64Array.from(past, (one) => one.value).sort();
  const median = (sorted[(days - 1) >> 1] + sorted[days >> 1]) / 2;
  const range = { low: sorted[0], median, high: sorted[days - 1] };
  if (value === undefined || days < FEWEST_DAYS) return { percentile: null, ...span, ...range };
  let lower = 0;
  for (const one of sorted) lower += Math.abs(one - value) <= TIE ? 0.5 : Number(one < value);
  return { percentile: (100 * lower) / days, ...span, ...range };
}

function lackOf({ value, measure, maturityDays }: PresentFigure, days: number): string {
  if (value !== undefined) {
    return days === 0 ? 'No past day has it.' : `A percentile needs ${FEWEST_DAYS} past days.`;
  }
  if (measure === 'realisedVol') return "The last month's closes are missing, or one is in doubt.";
  if (maturityDays !== null) return 'No expiry near that maturity has tight enough quotes today.';
  return measure === 'impliedLessRealised'
    ? "Today's implied or realised volatility is unknown."
    : "Today's quotes do not give it.";
}

function doubtsOf({ days, to }: Ranking, year: Ranking, today: IsoDate): string[] {
  const doubts: string[] = [];
  if (to !== null && daysBetween(to, today) > OLDEST_END_DAYS) {
    doubts.push(`The past days end on ${to}.`);
  }
  if (days < ENOUGH_DAYS) doubts.push(`There are fewer than ${ENOUGH_DAYS} past days.`);
  else if (year.days < ENOUGH_DAYS && doubts.length === 0) {
    doubts.push(`Fewer than ${ENOUGH_DAYS} of the past days are in the last year.`);
  }
  return doubts;
}

/** A figure with no percentile puts the others in no doubt. */
function verdictOn(figures: RankedFigure[]): Verdict {
  const ranked = figures.filter(({ percentile }) => percentile !== null);
  const lacks = sentencesOn(figures.filter(({ percentile }) => percentile === null));
  if (ranked.length === 0) {
    const hasPast = figures.some(({ days }) => days > 0);
    const none = 'The history has no close from before today that the figures can be set against.';
    return hasPast ? unavailable(...lacks) : unavailable(none);
  }
  const verdict = verdictOf(sentencesOn(ranked), lacks);
  return ranked.every(({ status }) => status === 'stale')
    ? { ...verdict, status: 'stale' }
    : verdict;
}

/** Each reason once, after the figures that have it. */
function sentencesOn(figures: RankedFigure[]): string[] {
  return [...new Set(figures.flatMap(({ reasons }) => reasons))].map((reason) => {
    const names = figures.filter(({ reasons }) => reasons.includes(reason)).map(describeSubject);
    const rest = names.length - MOST_NAMED;
    const named = rest > 1 ? [...names.slice(0, MOST_NAMED), `${rest} more`] : names;
    return `${listOf(named)}: ${reason}`;
  });
}
