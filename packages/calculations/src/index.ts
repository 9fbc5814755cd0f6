export type { CalculationInputs } from './calculation.ts';
export { Calculator } from './calculator.ts';
