import {
  findArchive,
  headlinesOf,
  marketNotes,
  momentIn,
  openArchive,
  recordNamed,
  seriesOptionsOf,
  type Archive,
  type SeriesQuestion,
} from '@vixd/archive';
import { historySettings } from '@vixd/desk';
import { describeDuration, InputError, type Instant } from '@vixd/market';
import { familyOf, recordTable, type RecordName } from '@vixd/records';
import { readSettings } from '@vixd/service';
import type { Command } from 'commander';
import { warnOfIgnored } from '../ignored-flags.ts';
import { addOutputOptions, printNotes, printResult, type OutputFlags } from '../output.ts';
import { marketClock, recordFields, recordReport, seriesReport } from '../reports/history.ts';
import { tableOption, tableResult, type TableFlag } from '../table-option.ts';
import { textTable } from '../text-table.ts';

interface HistoryFlags extends OutputFlags, SeriesQuestion, TableFlag {
  archive?: string;
  at?: string;
}

const EXAMPLES = `
Examples:
  vixd history --archive DIR                                 the days that it holds
  vixd history smiles:VIX --archive DIR --at 10:30 --json    a record, on its newest day
  vixd history analytics contango --archive DIR --every close
  vixd history curve points.2026-10-21.forward --archive DIR --from 2026-09-10 --every 5m`;

export function addHistoryCommand(program: Command): void {
  const command = program
    .command('history')
    .description('print a record as it stood at a time, or one of its figures as a series')
    .argument('[name]', 'a record, such as curve, smiles:VIX or risk:total')
    .argument('[figure]', 'a number in it, such as index or profit.total')
    .option('--archive <dir>', 'the archive (default: VIXD_ARCHIVE)')
    .option('--at <time>', "a market time, in New York's unless it says (default: the last)")
    .option('--from <time>', 'where a series starts; a date means its whole trading day')
    .option('--to <time>', 'where it ends')
    .option('--every <step>', "the last value of each 30s, 5m or 1h, or each day's close")
    .addOption(tableOption("print one of the record's tables as CSV, such as summary"))
    .addHelpText('after', EXAMPLES);
  addOutputOptions(command).action(history);
}

async function history(
  name: string | undefined,
  figure: string | undefined,
  flags: HistoryFlags,
): Promise<void> {
  const schema = historySettings.pick({ archive: true });
  const { archive: path } = readSettings(schema, process.env, { archive: flags.archive });
  if (path === undefined) throw new InputError('Name the archive with --archive or VIXD_ARCHIVE.');
  const archive = await openArchive(path);
  const notes = await marketNotes((await findArchive(path)) ?? archive, archive);
  printNotes(notes.map((note) => `${path}: ${note}`));
  if (name === undefined) {
    warnOfIgnored(flags, ['at', 'from', 'to', 'every', 'table'], "without a record's name");
    return printDays(archive, flags);
  }
  const record = recordNamed(name);
  if (figure !== undefined) return printSeries(archive, record, figure, flags);
  if (flags.from ?? flags.to ?? flags.every) {
    throw new InputError(`A series needs a figure after ${name}. ${figureAdvice(record)}`);
  }
  return printRecord(archive, record, flags);
}

async function printDays({ quotes }: Archive, flags: HistoryFlags): Promise<void> {
  const days: { day: string; quotes: number; from: string | null; to: string | null }[] = [];
  for (const day of await quotes.closingDays()) {
    const { from, to, quotes: count } = await quotes.extentOf(day);
    const stamp = (time: Instant): string | null => (count ? new Date(time).toISOString() : null);
    days.push({ day, quotes: count, from: stamp(from), to: stamp(to) });
  }
  const clock = (time: string | null): string => (time ? marketClock(Date.parse(time)) : '-');
  printResult(flags, {
    json: days,
    rows: () => days,
    header: ['day', 'quotes', 'from', 'to'],
    report: () =>
      textTable(
        [
          { title: 'Day', cell: ({ day }) => day },
          { title: 'Quotes', cell: ({ quotes: n }) => (n ? n.toLocaleString('en-US') : 'thinned') },
          { title: 'First (New York)', cell: ({ from }) => clock(from) },
          { title: 'Last', cell: ({ to }) => clock(to) },
        ],
        days,
      ),
  });
}

async function printRecord(archive: Archive, name: RecordName, flags: HistoryFlags): Promise<void> {
  const { records } = archive;
  const asked = flags.at === undefined ? undefined : await momentIn(archive, flags.at, '--at');
  const time = asked ?? (await records.lastTime());
  const record = time === undefined ? undefined : await records.at(name, time);
  if (!record || time === undefined) throw new InputError(await absence(archive, name, time));
  const ageMs = time - Date.parse(record.asOf);
  if (asked !== undefined && ageMs >= 1000) {
    printNotes([`The value that the archive kept is from ${describeDuration(ageMs)} earlier.`]);
  }
  printResult(flags, {
    json: record,
    rows: () => recordFields(record),
    ...(flags.table !== undefined &&
      tableResult(recordTable(familyOf(name), flags.table), [[name, record]])),
    report: () => recordReport(name, record),
  });
}

async function absence({ records }: Archive, name: RecordName, time?: Instant): Promise<string> {
  const days = await records.days();
  if (time === undefined || days.length === 0) return 'The archive has no records yet.';
  const others = Object.keys(await records.allAt(time, [familyOf(name)]));
  const advice = others.length
    ? `It has ${others.sort().join(', ')}.`
    : `It has records of ${[...new Set([days[0], days.at(-1)])].join(' to ')}.`;
  return `The archive has no ${name} at ${marketClock(time)} New York time. ${advice}`;
}

async function printSeries(
  archive: Archive,
  name: RecordName,
  figure: string,
  flags: HistoryFlags,
): Promise<void> {
  if (flags.at !== undefined) throw new InputError('A series takes --from and --to, not --at.');
  warnOfIgnored(flags, ['table'], 'for a series');
  const options = await seriesOptionsOf(archive, flags, '--');
  const points = await archive.records.series(name, figure, options);
  if (points.length === 0) {
    const when =
      options.every === 'close' ? ' at a close' : (flags.from ?? flags.to) ? ' then' : '';
    throw new InputError(`The archive has no ${figure} of ${name}${when}. ${figureAdvice(name)}`);
  }
  printResult(flags, {
    json: { name, figure, market: archive.market, points },
    rows: () => points.map((point) => ({ ...point })),
    report: () => seriesReport(figure, points),
  });
}

function figureAdvice(name: RecordName): string {
  const headlines = headlinesOf(name).map((path) => path.replace('*', 'EXPIRY'));
  const all = `"vixd history ${name} --csv" lists every figure.`;
  return headlines.length === 0 ? all : `Its headline figures are ${headlines.join(', ')}; ${all}`;
}
