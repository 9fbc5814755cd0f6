import { openArchive } from '@vixd/archive';
import { historySettings, readHistory } from '@vixd/desk';
import { productTable, type ProductTable } from '@vixd/etp';
import type { FileReport, ReadOptions } from '@vixd/formats';
import { Calendar, InputError, isIsoDate, type IsoDate, type Quote } from '@vixd/market';
import { commonSettings, readSettings } from '@vixd/service';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { readDesk } from './desk-options.ts';
import { printFileReports, readOptionsOf, type InputFlags } from './input-options.ts';

/** The flags of the commands that work on a range of dates. */
export interface RangeFlags {
  from: IsoDate;
  to?: IsoDate;
  config?: string;
}

type Need = 'required' | 'optional';

export function addRangeOptions(
  command: Command,
  { from = 'required', to }: { from?: Need; to: Need },
): Command {
  const last =
    to === 'required' ? 'the last day' : 'the last day (default: as far as the data goes)';
  return command
    .addOption(
      new Option('--from <date>', 'the first day, as YYYY-MM-DD')
        .argParser(parseDate)
        .makeOptionMandatory(from === 'required'),
    )
    .addOption(
      new Option('--to <date>', last).argParser(parseDate).makeOptionMandatory(to === 'required'),
    )
    .option('--config <file>', "the desk's products, splits, closures and expiry overrides")
    .hook('preAction', () => refuseReversed(command.opts<RangeFlags>()));
}

/** The calendar and the products, with the desk's changes. */
export async function loadTerms({
  config,
  encoding,
}: RangeFlags & { encoding?: string }): Promise<{ calendar: Calendar; products: ProductTable }> {
  const settings = readSettings(commonSettings.pick({ config: true }), process.env, { config });
  const desk = await readDesk(settings.config, { encoding });
  return { calendar: new Calendar(desk.calendar), products: productTable(desk.etp) };
}

/** Runs `read`, then says on standard error what its files' readers assumed or skipped. */
export async function readReporting<T>(
  flags: InputFlags,
  calendar: Calendar,
  read: (options: ReadOptions) => Promise<T>,
): Promise<T> {
  const reports: FileReport[] = [];
  const onReport = (report: FileReport): void => void reports.push(report);
  const options = { ...readOptionsOf(flags), calendar, onReport };
  const result = await read(options);
  printFileReports(reports);
  return result;
}

/** The past days that `--history`, `--archive` or their variables name, oldest first. */
export async function readPastQuotes(
  flags: InputFlags & { history?: string[]; archive?: string },
  calendar: Calendar,
): Promise<Quote[]> {
  const options = readOptionsOf(flags);
  const { history, archive } = flags;
  const schema = historySettings.omit({ settlements: true });
  const settings = readSettings(schema, process.env, { ...options, history, archive });
  if (!settings.history && !settings.archive) {
    throw new InputError('Name some past days with --history or --archive.');
  }
  if (settings.archive && (archive || !settings.history)) await openArchive(settings.archive);
  const allowsSimulated = (settings.history?.length ?? 0) + Number(!!settings.archive) === 1;
  const past = await readHistory(settings, calendar, { ...options, allowsSimulated });
  printFileReports(past?.reports ?? []);
  if (!past?.quotes.length) throw new InputError("The archive has no day's close yet.");
  return past.quotes;
}

export function parseDate(text: string): IsoDate {
  if (isIsoDate(text) && text > '1980' && text < '2200') return text;
  throw new InvalidArgumentError('It must be a date as YYYY-MM-DD, from 1980 to 2199.');
}

function refuseReversed({ from, to }: Partial<RangeFlags>): void {
  if (from && to && to < from) throw new InputError(`--to ${to} is before --from ${from}.`);
}
