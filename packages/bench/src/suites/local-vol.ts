import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { FitResult } from '@vixd/local-vol';
import {
  FIT_GROUPS,
  SPX_OPTIONS,
  VIX_OPTIONS,
  VXX_OPTIONS,
  type OptionSpec,
  type Quote,
} from '@vixd/market';
import type { Slice } from '@vixd/records';
import { builtFile } from '@vixd/service';
import {
  benchmarkDays,
  dayOr,
  newFitter,
  quotesOfDay,
  snapshotOfDay,
  vixQuotesOf,
} from '../local-vol/days.ts';
import { addStrikes, moveMarket } from '../local-vol/moves.ts';
import { accuracyOf, fitWithQuantLib } from '../local-vol/peer.ts';
import { againstTarget, medianMs, percentile, printTable } from '../report.ts';

interface Timed {
  ms: number;
  slices: Slice[];
}

const TARGETS = { cold: 15, first: 8, warm: 100, oneExpiry: 300, other: 30 };
const RUNS = 300;
const NEW_PROCESSES = 9;
/** Where the market stands, in ticks from the start. Each move is of one tick or two. */
const WALK = [1, 2, 0, -1, 1, -1, -2, 0];
const OTHERS = [
  ['joint-2026-09-10', VXX_OPTIONS],
  ['spx-vix-2023-02-15', SPX_OPTIONS],
] as const;
const PRODUCTS_DAY = 'etp-options-2026-07-14';

export function benchLocalVol(): void {
  console.log(
    "vixd's times are from the book to both records: parity, screening, the fit and every quote's\n" +
      "volatilities. QuantLib's are its linear Andreasen-Huge calibration alone, to mids, with no mean\n" +
      "reversion. It runs with its defaults, and tuned: the day's fastest setup that fits as many quotes.\n",
  );
  const days = benchmarkDays();
  const rows: string[][] = [];
  for (const day of days) rows.push(...compare(day));
  for (const [day, spec] of OTHERS) rows.push(...compareOther(dayOr(day), spec));
  printTable(['Quotes', 'Fit', 'ms', 'Accuracy', 'Against defaults', 'Against tuned'], rows);
  printGrowth(days[0]);
  printFirstFits(dayOr(PRODUCTS_DAY));
}

/** QuantLib's rows for some slices, and what makes a row of vixd's beside them. */
function beside(
  label: string,
  { smiles, localVol }: FitResult,
): { rows: string[][]; row: (name: string, fit: Timed, target: number) => string[] } {
  const spot = localVol.spot ?? smiles.slices[0].forward;
  const { standard, tuned } = fitWithQuantLib(spot, smiles.slices);
  return {
    rows: [standard, tuned].map(({ name, ms, slices }) => [
      label,
      name,
      ms.toFixed(0),
      accuracyOf(slices),
      '',
      '',
    ]),
    row: (name, { ms, slices }, target) => [
      ...[label, name, ms.toFixed(2), accuracyOf(slices)],
      ...[standard, tuned].map((peer) => againstTarget(peer.ms / ms, target)),
    ],
  };
}

function compare(day: string): string[][] {
  const quotes = vixQuotesOf(day);
  const snapshot = snapshotOfDay(quotes);
  const fit = newFitter().fit(snapshot);
  const { slices } = fit.smiles;
  const { rows, row } = beside(day, fit);
  const [first] = firstFitMs(day, [VIX_OPTIONS.symbol]);
  const cold = medianMs(RUNS, () => newFitter().fit(snapshot));
  return [
    ...rows,
    row('first in a new process', { ms: first, slices }, TARGETS.first),
    row('from scratch', { ms: cold, slices }, TARGETS.cold),
    row('warm, after a tick or two', warmFits(quotes, slices, 'fit'), TARGETS.warm),
    row('the same, smiles only', warmFits(quotes, slices, 'refit'), TARGETS.warm),
    row('warm, one expiry changed', oneExpiryFits(quotes, slices), TARGETS.oneExpiry),
  ];
}

function compareOther(day: string, spec: OptionSpec): string[][] {
  const snapshot = snapshotOfDay(quotesOfDay(day));
  const fit = newFitter(spec).fit(snapshot);
  const { rows, row } = beside(`${spec.symbol}, ${day}`, fit);
  const ms = medianMs(RUNS / 10, () => newFitter(spec).fit(snapshot));
  return [...rows, row('from scratch', { ms, slices: fit.smiles.slices }, TARGETS.other)];
}

/** For each underlying, fitted in this order in a new process. */
function firstFitMs(day: string, symbols: string[]): number[] {
  const args = [fileURLToPath(builtFile('bench-first-fit.js')), day, ...symbols];
  const runs = Array.from(
    { length: NEW_PROCESSES },
    () => JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' })) as number[],
  );
  return symbols.map((_, i) =>
    percentile(
      runs.map((times) => times[i]),
      0.5,
    ),
  );
}

function printFirstFits(day: string): void {
  const symbols = [VXX_OPTIONS, ...FIT_GROUPS.products].map(({ symbol }) => symbol);
  const times = firstFitMs(day, symbols).map((ms) => ms.toFixed(0));
  printTable([`First fits in one process (${day})`, ...symbols], [['ms', ...times]]);
}

/** Each expiry in turn moves by a tick, with its future, and then moves back. */
function oneExpiryFits(quotes: Quote[], start: Slice[]): Timed {
  const moved = moveMarket(quotes, start, 1, 0);
  const still = snapshotOfDay(quotes);
  const books = start.flatMap(({ expiry }) => [
    snapshotOfDay(
      quotes.map((one, i) => ('expiry' in one && one.expiry === expiry ? moved[i] : one)),
    ),
    still,
  ]);
  const fitter = newFitter();
  fitter.fit(still);
  let step = 0;
  const refit = (): Slice[] => fitter.refit(books[step++ % books.length]).smiles.slices;
  return { ms: medianMs(RUNS * 10, refit), slices: books.flatMap(refit) };
}

/** The median time of a refit, and the slices of the last lap of the walk. */
function warmFits(quotes: Quote[], start: Slice[], way: 'fit' | 'refit'): Timed {
  const books = WALK.map((ticks, step) =>
    snapshotOfDay(moveMarket(quotes, start, ticks, step + 1)),
  );
  const fitter = newFitter();
  fitter.fit(snapshotOfDay(quotes));
  let step = 0;
  const ms = medianMs(RUNS * 3, () => fitter[way](books[step++ % books.length]));
  const slices = books.flatMap(() => fitter[way](books[step++ % books.length]).smiles.slices);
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
