import { readQuotePaths, type PathOptions } from '@vixd/archive';
import { calibrateSnapshot, type WantedJobs } from '@vixd/calibration';
import { historySettings, readHistory, type DeskConfig, type DeskHistory } from '@vixd/desk';
import { sortByTime } from '@vixd/formats/files';
import {
  Calendar,
  InputError,
  isoTime,
  type Quote,
  type QuoteCacheOptions,
  type Snapshot,
} from '@vixd/market';
import {
  DayFollower,
  findCheckpoints,
  marketStateOf,
  type Checkpoint,
  type Instrument,
  type Observed,
} from '@vixd/portfolio';
import type { RecordSet } from '@vixd/records';
import { commonSettings, readSettings } from '@vixd/service';
import type { Command } from 'commander';
import {
  addDeskOptions,
  formImpliedBy,
  JOINT_FLAGS,
  readDesk,
  warnOfOtherForms,
  withDeskFlags,
  type DeskFlags,
} from './desk-options.ts';
import { FileOrigins } from './file-origins.ts';
import { noteGap, sourcesOf, type MomentFlags } from './going-back.ts';
import { warnOfIgnored } from './ignored-flags.ts';
import {
  addInputOptions,
  collect,
  printFileReports,
  readOptionsOf,
  type InputFlags,
} from './input-options.ts';
import { newestOf } from './newest-snapshot.ts';
import { printNotes } from './output.ts';

export type CalculationFlags = InputFlags &
  DeskFlags &
  MomentFlags &
  WantedJobs & { history?: string[]; settlements?: string };

export interface Calculation {
  snapshot: Snapshot;
  records: RecordSet;
  desk: DeskConfig;
  calendar: Calendar;
  past: DeskHistory | undefined;
  /** Fits any other snapshot with the same settings. */
  calibrate: (snapshot: Snapshot) => Promise<RecordSet>;
}

export interface DayCalculation extends Calculation {
  /** The market and the day's start, as a daemon that held these contracts would have them. */
  follow: (held: readonly Instrument[]) => Promise<Observed | undefined>;
}

type Batches = AsyncIterable<Quote[]>;
type Reader = (
  batches: Batches,
  options: QuoteCacheOptions & { calendar: Calendar },
) => Promise<Snapshot | undefined>;

export function addCalculationOptions(command: Command): Command {
  command.option(
    '--history <path>',
    'past days: an archive, or files of settlements, closes or option quotes; may be repeated',
    collect,
  );
  return addInputOptions(addDeskOptions(command));
}

/** The records that the daemon would publish for the newest quotes in these files. */
export async function calculate(
  files: string[],
  flags: CalculationFlags,
  read: Reader = newestOf,
  take: PathOptions['take'] = 'store',
  usualForm: NonNullable<DeskFlags['form']> = 'scaled',
): Promise<Calculation> {
  const { config, rate, history, settlements } = flags;
  const settings = readSettings(commonSettings, process.env, { config, rate });
  const desk = withDeskFlags(await readDesk(settings.config, flags), flags);
  const form = (desk.joint.form ??= formImpliedBy(flags) ?? usualForm);
  if (flags.slv) warnOfOtherForms(flags, form);
  const calendar = new Calendar(desk.calendar);
  const hints = readOptionsOf(flags);
  const maxQuoteAgeMs = 1000 * settings.maxQuoteAgeSeconds;
  const { paths, at, archives, own } = await sourcesOf(files, flags, { ...hints, calendar });
  const { batches, reports } = readQuotePaths(paths, {
    ...hints,
    calendar,
    at,
    take,
    maxQuoteAgeMs,
  });
  const origins = new FileOrigins();
  const snapshot = await read(origins.label(batches), {
    rate: settings.rate,
    maxQuoteAgeMs,
    calendar,
  });
  printFileReports(reports);
  printNotes(origins.notes);
  if (!snapshot) {
    const when = at === undefined ? '' : ` up to ${isoTime(at)}`;
    throw new InputError(`${paths.join(', ')}: there are no usable quotes${when}.`);
  }
  noteGap(at, snapshot.marketTime);
  if (snapshot.misdated > 0) {
    const marketTime = isoTime(snapshot.marketTime);
    process.stderr.write(`Set aside ${snapshot.misdated} dated hours after ${marketTime}.\n`);
  }
  if (!flags.slv) warnOfIgnored(flags, JOINT_FLAGS, 'without the joint model, which is not run');
  if (snapshot.rateSource !== 'configured')
    warnOfIgnored(flags, ['rate'], 'when the files give a rate');
  const pastSettings = readSettings(historySettings, process.env, {
    ...hints,
    history,
    settlements,
  });
  const past = await readHistory(
    { ...pastSettings, archive: own, history: [...(pastSettings.history ?? []), ...archives] },
    calendar,
    { until: snapshot.marketTime, at, allowsSimulated: snapshot.origin === 'simulated' },
  );
  printFileReports(past?.reports ?? []);

  const setup = {
    desk,
    calendar,
    now: () => performance.now(),
    pastSettlements: past?.closes,
  };
  const records = await calibrateSnapshot(snapshot, setup, flags);
  for (const record of Object.values(records)) {
    if (!record) continue;
    record.publishedAt = isoTime(Date.now());
    record.notes = [...record.notes, ...origins.notes];
  }
  const calibrate = (other: Snapshot): Promise<RecordSet> =>
    other === snapshot ? Promise.resolve(records) : calibrateSnapshot(other, setup);
  return { snapshot, records, desk, calendar, past, calibrate };
}

/** The same, with what the files hold of the day so far. It costs a sort of the quotes. */
export async function calculateDay(
  files: string[],
  flags: CalculationFlags,
): Promise<DayCalculation> {
  let checkpoints: Checkpoint[] = [];
  const read: Reader = async (batches, options) => {
    const sorted = await sortByTime(batches);
    const finding = findCheckpoints(sorted.batches, { ...options, lastDayOnly: true });
    checkpoints = await finding.finally(() => sorted.close());
    return checkpoints.at(-1)?.snapshot;
  };
  const calculation = await calculate(files, flags, read, 'short-day', 'curve');
  const { records, calendar, past, calibrate } = calculation;
  const follower = new DayFollower({ calendar, history: past?.quotes, checkpoints, calibrate });
  const follow: DayCalculation['follow'] = async (held) => {
    const now = marketStateOf(records);
    const barriers = held.filter(({ kind }) => kind === 'barrier');
    return now && (await follower.observe({ touched: [] }, now, barriers));
  };
  return { ...calculation, follow };
}
