export { isBreach, type BreachSummary, type Outcome } from './breaches.ts';
export type { FitSummary } from './fit-quality.ts';
export type { HedgeSummary } from './hedges.ts';
export { testDay, type DayResult, type DayTask, type Past } from './test-day.ts';
export {
  validate,
  type BookBacktest,
  type DayTester,
  type Validation,
  type ValidationInputs,
} from './validate.ts';
