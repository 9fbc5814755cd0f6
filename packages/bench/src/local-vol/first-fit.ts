// A program of its own. Given a day and underlyings, it prints the milliseconds of each one's first
// fit as JSON. The first of them also compiles the kernel.
import { optionSpec } from '@vixd/market';
import { newFitter, quotesOfDay, snapshotOfDay } from './days.ts';

const [day, ...symbols] = process.argv.slice(2);
const snapshot = snapshotOfDay(quotesOfDay(day));
const times = symbols.map((symbol) => {
  const start = performance.now();
  newFitter(optionSpec(symbol)).fit(snapshot);
  return performance.now() - start;
});
console.log(JSON.stringify(times));
