import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { Quote } from '@vixd/market';
import type { Slice } from '@vixd/records';
import { builtFile } from '@vixd/service';
import { benchmarkDays, snapshotOfDay, newFitter, vixQuotesOf } from '../local-vol/days.ts';
import { addStrikes, moveMarket } from '../local-vol/moves.ts';
import { accuracyOf, fitWithQuantLib } from '../local-vol/peer.ts';
import { againstTarget, medianMs, percentile, printTable } from '../report.ts';

const TARGETS = { cold: 15, first: 8, warm: 100 };
const RUNS = 300;
const NEW_PROCESSES = 9;
/** Where the market stands, in ticks from the start. Each move is of one tick or two. */
const WALK = [1, 2, 0, -1, 1, -1, -2, 0];

export function benchLocalVol(): void {
  console.log(
    "vixd's times are from the book to both records: parity, screening, the fit and every quote's\n" +
      "volatilities. QuantLib's are its linear Andreasen-Huge calibration alone, to mids, with no mean\n" +
      "reversion. It runs with its defaults, and tuned: the day's fastest setup that fits as many quotes.\n",
  );
  const days = benchmarkDays();
  const rows: string[][] = [];
  for (const day of days) rows.push(...compare(day));
  printTable(['Quotes', 'Fit', 'ms', 'Accuracy', 'Against defaults', 'Against tuned'], rows);
  printGrowth(days[0]);
}

function compare(day: string): string[][] {
  const quotes = vixQuotesOf(day);
  const snapshot = snapshotOfDay(quotes);
  const { smiles, localVol } = newFitter().fit(snapshot);
  const spot = localVol.spot ?? smiles.slices[0].forward;
  const { standard, tuned } = fitWithQuantLib(spot, smiles.slices);
  const row = (name: string, ms: number, slices: Slice[], target: number): string[] => [
    day,
    name,
    ms.toFixed(2),
    accuracyOf(slices),
    againstTarget(standard.ms / ms, target),
    againstTarget(tuned.ms / ms, target),
  ];
  const first = firstFitMs(day);
  const cold = medianMs(RUNS, () => newFitter().fit(snapshot));
  const warm = warmFits(quotes, smiles.slices);
  return [
    ...[standard, tuned].map(({ name, ms, slices }) => [
      day,
      name,
      ms.toFixed(0),
      accuracyOf(slices),
      '',
      '',
    ]),
    row('first in a new process', first, smiles.slices, TARGETS.first),
    row('from scratch', cold, smiles.slices, TARGETS.cold),
    row('warm, after a tick or two', warm.ms, warm.slices, TARGETS.warm),
  ];
}

function firstFitMs(day: string): number {
  const program = fileURLToPath(builtFile('bench-first-fit.js'));
  const times = Array.from({ length: NEW_PROCESSES }, () =>
    Number(execFileSync(process.execPath, [program, day], { encoding: 'utf8' })),
  );
  return percentile(times, 0.5);
}

/** The median time of a refit, and the slices of the last lap of the walk. */
function warmFits(quotes: Quote[], start: Slice[]): { ms: number; slices: Slice[] } {
  const books = WALK.map((ticks, step) =>
    snapshotOfDay(moveMarket(quotes, start, ticks, step + 1)),
  );
  const fitter = newFitter();
  fitter.fit(snapshotOfDay(quotes));
  let step = 0;
  const ms = medianMs(RUNS * 3, () => fitter.fit(books[step++ % books.length]));
  const slices = books.flatMap(() => fitter.fit(books[step++ % books.length]).smiles.slices);
  return { ms, slices };
}

function printGrowth(day: string): void {
  const rows: string[][] = [];
  let baseMs: number | undefined;
  for (const factor of [1, 3, 10]) {
    const snapshot = snapshotOfDay(addStrikes(vixQuotesOf(day), factor));
    const ms = medianMs(RUNS / 3, () => newFitter().fit(snapshot));
    baseMs ??= ms;
    const accuracy = accuracyOf(newFitter().fit(snapshot).smiles.slices);
    rows.push([
      `${snapshot.options.VIX.length}`,
      ms.toFixed(2),
      `${(ms / baseMs).toFixed(1)}x`,
      accuracy,
    ]);
  }
  printTable([`Options (${day}, strikes added)`, 'From scratch, ms', 'Growth', 'Accuracy'], rows);
}
