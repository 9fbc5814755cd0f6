// A program of its own: prints the milliseconds of a process's first fit, which also compiles the kernel.
import { snapshotOfDay, newFitter, vixQuotesOf } from './days.ts';

const snapshot = snapshotOfDay(vixQuotesOf(process.argv[2]));
const start = performance.now();
newFitter().fit(snapshot);
console.log(performance.now() - start);
