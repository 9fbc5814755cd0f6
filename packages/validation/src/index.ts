export { isBreach, type BreachSummary, type Outcome } from './breaches.ts';
export type { FitSummary } from './fit-quality.ts';
export type { HedgeSummary } from './hedges.ts';
export { validate, type BookBacktest, type Validation, type ValidationInputs } from './validate.ts';
