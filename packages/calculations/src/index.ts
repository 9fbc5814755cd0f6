export type { CalculationInputs } from './calculation.ts';
export { Calculator } from './calculator.ts';
export { STORED_BOOKS_VERSION, type BookStanding, type StoredBooks } from './risk-states.ts';
