// The daemon's lanes and the one-off commands run these same calculators.
export * from './fit-calculator.ts';
export * from './tick-calculator.ts';
