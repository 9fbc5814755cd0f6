import { calibrateSnapshot, type WantedJobs } from '@vixd/calibration';
import type { DeskConfig } from '@vixd/desk';
import { readQuoteFiles } from '@vixd/formats/files';
import { QuoteCache, Calendar, InputError, isoTime, type Snapshot } from '@vixd/market';
import type { RecordSet } from '@vixd/records';
import { commonSettings, readSettings, type Settings } from '@vixd/service';
import type { Command } from 'commander';
import { addDeskOptions, readDesk, withDeskFlags, type DeskFlags } from './desk-options.ts';
import { warnOfIgnored } from './ignored-flags.ts';
import {
  addInputOptions,
  printFileReports,
  readOptionsOf,
  type InputFlags,
} from './input-options.ts';

export type CalculationFlags = InputFlags & DeskFlags & WantedJobs;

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
  if (!flags.slv)
    warnOfIgnored(flags, ['paths', 'form'], 'without the joint model, which is not run');
  if (snapshot.rateSource !== 'configured')
    warnOfIgnored(flags, ['rate'], 'when the files give a rate');
  const now = (): number => performance.now();

  const records = await calibrateSnapshot(snapshot, { desk, calendar, now }, flags);
  for (const record of Object.values(records)) if (record) record.publishedAt = isoTime(Date.now());
  return { snapshot, records, desk, calendar };
}

async function readSnapshot(
  files: string[],
  flags: InputFlags,
  { settings, calendar }: { settings: Settings; calendar: Calendar },
): Promise<Snapshot> {
  const cache = new QuoteCache({
    rate: settings.rate,
    maxQuoteAgeMs: 1000 * settings.maxQuoteAgeSeconds,
  });
  const { batches, reports } = readQuoteFiles(files, { ...readOptionsOf(flags), calendar });
  let unpruned = 0;
  for await (const quotes of batches) {
    for (const quote of quotes) {
      if (quote.origin !== 'simulated') quote.origin = 'replay';
      cache.apply(quote);
    }
    if ((unpruned += quotes.length) < PRUNE_EVERY_QUOTES) continue;
    unpruned = 0;
    cache.prune();
  }
  printFileReports(reports);
  cache.prune();
  const snapshot = cache.snapshot();
  if (!snapshot) throw new InputError(`${files.join(', ')}: there are no usable quotes.`);
  if (snapshot.misdated > 0) {
    const marketTime = isoTime(snapshot.marketTime);
    process.stderr.write(`Set aside ${snapshot.misdated} dated hours after ${marketTime}.\n`);
  }
  return snapshot;
}
