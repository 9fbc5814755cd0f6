import { access, constants, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { calibrateSnapshot } from '@vixd/calibration';
import type { DeskConfig } from '@vixd/desk';
import { productTable } from '@vixd/etp';
import { Calendar, InputError, type IsoDate } from '@vixd/market';
import { groupPositions, totalOf, type PositionBook } from '@vixd/portfolio';
import { commonSettings, readSettings } from '@vixd/service';
import { validate, type DayTester, type Validation } from '@vixd/validation';
import { Option, type Command } from 'commander';
import { readDesk } from '../desk-options.ts';
import { addRangeOptions, parseDate, readPastQuotes } from '../history-options.ts';
import { addInputOptions, collect, type InputFlags } from '../input-options.ts';
import { addOutputOptions, printNotes, printResult, type OutputFlags } from '../output.ts';
import { readPositionFiles } from '../positions-option.ts';
import { progressBar } from '../progress-bar.ts';
import { validationPage } from '../reports/validation/page.ts';
import { validationReport } from '../reports/validation/text.ts';

const TABLES = {
  fits: ({ fits }: Validation) => fits,
  hedges: ({ hedges }: Validation) => hedges,
  breaches: ({ valueAtRisk }: Validation) => valueAtRisk.map(({ outcomes, ...summary }) => summary),
  days: ({ valueAtRisk }: Validation) =>
    valueAtRisk.flatMap(({ book, method, outcomes }) =>
      outcomes.map((day) => ({ book, method, ...day })),
    ),
};
type Table = keyof typeof TABLES;

interface ValidateFlags extends InputFlags, OutputFlags {
  history?: string[];
  archive?: string;
  positions?: string[];
  heldOn?: IsoDate;
  from?: IsoDate;
  to?: IsoDate;
  config?: string;
  rate?: string;
  html?: string;
  workers?: boolean;
  redis?: string;
  table?: Table;
}

export function addValidateCommand(program: Command): void {
  const table = new Option('--table <name>', 'print only this table, as CSV');
  const command = program
    .command('validate')
    .description('backtest the fits, the hedges and value at risk on past days')
    .option('--history <path>', 'a file, folder or archive of past days; may be repeated', collect)
    .option('--archive <dir>', 'an archive of past days (default: VIXD_ARCHIVE)')
    .option(
      '--positions <file>',
      'your books, in place of the standard ones; may be repeated',
      collect,
    )
    .option(
      '--held-on <date>',
      'the day on which you hold those positions (default: today)',
      parseDate,
    );
  addRangeOptions(command, { from: 'optional', to: 'optional' })
    .option('--rate <fraction>', 'the bill rate, on days that have none (default: 0)')
    .option('--html <file>', 'also write a report with charts, as one page')
    .option('--workers', "share the days among the daemon's workers")
    .addOption(
      new Option('--redis <url>', "the workers' Redis (default: VIXD_REDIS_URL)").implies({
        workers: true,
      }),
    );
  addOutputOptions(command).addOption(
    table.choices(Object.keys(TABLES)).implies({ csv: true }).conflicts('json'),
  );
  addInputOptions(command).action(printValidation);
}

async function printValidation(flags: ValidateFlags): Promise<void> {
  const { from, to, heldOn, html } = flags;
  if (heldOn && !flags.positions) throw new InputError('--held-on needs --positions.');
  // The backtest can take a minute, so a report that cannot be saved is refused first.
  if (html !== undefined) await access(dirname(html), constants.W_OK).catch(unwritable(html));
  const settings = readSettings(commonSettings, process.env, {
    config: flags.config,
    rate: flags.rate,
  });
  const desk = await readDesk(settings.config, flags);
  const calendar = new Calendar(desk.calendar);
  const today = calendar.tradeDate(Date.now());
  const quotes = await readPastQuotes(flags, calendar);
  // A symbol such as VXJ6 is read as it would have been when the files end.
  const tradeDate = heldOn ?? calendar.tradeDate(quotes[quotes.length - 1].time);
  const books = await readBooks(flags, desk, { tradeDate, calendar });

  const workers = flags.workers ? await connectWorkers(flags.redis, desk) : undefined;
  const result = await validate({
    testDays: workers?.testDays,
    ...{ quotes, calendar, from, to, config: desk.risk, rate: settings.rate },
    products: productTable(desk.etp),
    calibrate: (snapshot) => calibrateSnapshot(snapshot, { desk, calendar, now: () => 0 }),
    own: books && { books, heldOn, today },
    onProgress: process.stderr.isTTY
      ? progressBar(process.stderr, undefined, 'Testing')
      : undefined,
  }).finally(() => workers?.close());
  if (result.from === null) {
    const range = from || to ? ' between --from and --to' : '';
    throw new InputError(`No close can be tested${range}. ${result.notes.join(' ')}`);
  }
  if (html !== undefined) await writeFile(html, validationPage(result)).catch(unwritable(html));
  printResult(flags, {
    json: result,
    rows: () => rowsOf(result, flags.table),
    report: () => validationReport(result),
  });
  if (flags.csv) printNotes(result.notes);
}

/** Loaded only when asked for, since BullMQ would slow the start of every command. */
async function connectWorkers(
  url: string | undefined,
  desk: DeskConfig,
): Promise<{ testDays: DayTester; close: () => void }> {
  const [{ daysOnWorkers }, { openRedis }, { daemonSettings }] = await Promise.all([
    import('@vixd/worker'),
    import('@vixd/store'),
    import('../daemon/private-password.ts'),
  ]);
  const redis = await openRedis(await daemonSettings(url));
  try {
    return { testDays: await daysOnWorkers(redis, desk), close: () => redis.disconnect() };
  } catch (error) {
    redis.disconnect();
    throw error;
  }
}

async function readBooks(
  flags: ValidateFlags,
  desk: DeskConfig,
  context: Parameters<typeof groupPositions>[1],
): Promise<PositionBook[] | undefined> {
  if (!flags.positions) return undefined;
  const books = groupPositions(await readPositionFiles(flags.positions, flags, desk), context);
  const others = books.flatMap(({ foreign = [] }) => foreign.map(({ symbol }) => symbol));
  if (others.length > 0)
    printNotes([`Outside vixd's markets, so not tested: ${others.join(', ')}.`]);
  if (books.length === 0)
    throw new InputError(`${flags.positions.join(', ')}: there are no positions.`);
  return books.length > 1 ? [totalOf(books), ...books] : books;
}

function rowsOf(result: Validation, only: Table | undefined): Record<string, unknown>[] {
  if (only) return TABLES[only](result).map((row) => ({ ...row }));
  const summaries = ['breaches', 'hedges', 'fits'] as const;
  return summaries.flatMap((table) => TABLES[table](result).map((row) => ({ table, ...row })));
}

function unwritable(path: string): (cause: NodeJS.ErrnoException) => never {
  return (cause) => {
    throw new InputError(`--html ${path} cannot be written (${cause.code}).`, { cause });
  };
}
