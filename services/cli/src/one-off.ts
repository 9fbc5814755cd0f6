import { FitCalculator, marketFitOf, TickCalculator } from '@vixd/calibrator/calculation';
import { parityForwards } from '@vixd/chains';
import { Book, Calendar, InputError, isoTime, type Snapshot } from '@vixd/market';
import type { RecordSet, Verdict } from '@vixd/records';
import {
  commonSettings,
  provenanceOf,
  readQuoteFiles,
  readSettings,
  type DeskConfig,
  type Settings,
} from '@vixd/runtime';
import { calibrations } from '@vixd/worker/calibrations';
import type { Command } from 'commander';
import { addDeskOptions, readDesk, withDeskFlags, type DeskFlags } from './desk-options.ts';
import {
  addInputOptions,
  printFileReports,
  readOptionsOf,
  type InputFlags,
} from './input-options.ts';

export interface CalculationFlags extends InputFlags, DeskFlags {
  slv?: boolean;
  models?: boolean;
}

export interface Calculation {
  snapshot: Snapshot;
  records: RecordSet;
  desk: DeskConfig;
  calendar: Calendar;
}

/** Pruning keeps a file of many days in flat memory. */
const PRUNE_EVERY_QUOTES = 100_000;

export function addCalculationOptions(command: Command): Command {
  return addInputOptions(addDeskOptions(command));
}

/** The records that the daemon would publish for the newest quotes in these files. */
export async function calculate(files: string[], flags: CalculationFlags): Promise<Calculation> {
  const { config, rate } = flags;
  const settings = readSettings(commonSettings, process.env, { config, rate });
  const desk = withDeskFlags(await readDesk(settings.config, flags), flags);
  const calendar = new Calendar(desk.calendar);
  const snapshot = await readSnapshot(files, flags, { settings, calendar });
  const now = (): number => performance.now();

  const ticks = new TickCalculator(desk, calendar).calculate(snapshot, parityForwards(snapshot));
  const fits = new FitCalculator(desk, calendar, now).calculate(snapshot, ticks.curve);
  const inputs = { fit: marketFitOf(fits, snapshot), desk, calendar, now };
  const results: Record<string, Verdict> = { ...ticks, ...fits };
  if (flags.slv) results.slv = await calibrations.slv(inputs);
  if (flags.models) results.models = await calibrations.models(inputs);
  return { snapshot, records: stamp(results, snapshot), desk, calendar };
}

async function readSnapshot(
  files: string[],
  flags: InputFlags,
  { settings, calendar }: { settings: Settings; calendar: Calendar },
): Promise<Snapshot> {
  const book = new Book({ rate: settings.rate, maxQuoteAgeMs: 1000 * settings.maxQuoteAgeSeconds });
  const { batches, reports } = readQuoteFiles(files, { ...readOptionsOf(flags), calendar });
  let unpruned = 0;
  for await (const quotes of batches) {
    for (const quote of quotes) book.apply(quote);
    if ((unpruned += quotes.length) < PRUNE_EVERY_QUOTES) continue;
    unpruned = 0;
    book.prune();
  }
  printFileReports(reports);
  book.prune();
  const snapshot = book.snapshot();
  if (!snapshot) throw new InputError(`${files.join(', ')}: there are no usable quotes.`);
  if (snapshot.misdated > 0) {
    const marketTime = isoTime(snapshot.marketTime);
    process.stderr.write(`Set aside ${snapshot.misdated} dated hours after ${marketTime}.\n`);
  }
  return snapshot;
}

/** Adds the envelope, and leaves out the records of a market that the files do not touch. */
function stamp(results: Record<string, Verdict>, snapshot: Snapshot): RecordSet {
  const envelope = { seq: 1, ...provenanceOf(snapshot), publishedAt: isoTime(Date.now()) };
  const isWanted = ([name, { status }]: [string, Verdict]): boolean => {
    const [family, market] = name.split(':');
    if (status !== 'unavailable') return true;
    if (family === 'smiles' || family === 'local-vol') return market in snapshot.options;
    return family !== 'curve' || snapshot.futures.length > 0 || 'VIX' in snapshot.options;
  };
  const records = Object.entries(results).filter(isWanted);
  return Object.fromEntries(
    records.map(([name, result]) => [name, { ...envelope, ...result }]),
  ) as RecordSet;
}
