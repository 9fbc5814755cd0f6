import { createWriteStream } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { readQuotePaths } from '@vixd/archive';
import { positionOptions, type DeskConfig } from '@vixd/desk';
import {
  describeReports,
  describeUnusedMapping,
  type FileReport,
  type ReadOptions,
} from '@vixd/formats';
import { readPositionRows } from '@vixd/formats/files';
import { Calendar, InputError, isoTime } from '@vixd/market';
import { groupPositions } from '@vixd/portfolio';
import { commonSettings, readSettings } from '@vixd/service';
import type { Command } from 'commander';
import { readDesk } from '../desk-options.ts';
import { addInputOptions, readOptionsOf, type InputFlags } from '../input-options.ts';
import { addOutputOptions, printResult, type OutputFlags } from '../output.ts';

type Fields = Record<string, unknown>;

interface Inspection {
  reports: FileReport[];
  rows: Fields[];
  /** What the first rows do not show. */
  notes: string[];
}

interface InspectFlags extends InputFlags, OutputFlags {
  config?: string;
}

const ROWS_SHOWN = 10;

export function addInspectCommand(program: Command): void {
  const command = program
    .command('inspect')
    .description('show how a file is read: its layout, its columns and its first rows')
    .argument('<file>', 'positions, quotes or closing prices; - is standard input')
    .option('--config <file>', "the desk's configuration, for its mapping and its own products");
  addInputOptions(addOutputOptions(command)).action(inspect);
}

async function inspect(file: string, flags: InspectFlags): Promise<void> {
  const { config } = readSettings(commonSettings, process.env, { config: flags.config });
  const desk = await readDesk(config, flags);
  const options = { ...readOptionsOf(flags), calendar: new Calendar(desk.calendar) };
  const inspection = await withPath(file, (path) => readAny(path, options, desk));
  const { reports, rows, notes } = inspection;
  const fields = (row: object): string =>
    Object.entries(row)
      .flatMap(([name, value]) => (value === undefined ? [] : `${name} ${String(value)}`))
      .join(', ');
  printResult(flags, {
    json: inspection,
    rows: () => rows,
    report: () => [
      ...reports.flatMap(({ file: name, layout, accepted, columns = [] }) => [
        `${name}: ${layout}, ${accepted} read`,
        ...columns.map(
          ({ header, takenFor }) => `  ${header.padEnd(24)} ${takenFor ?? '(ignored)'}`,
        ),
      ]),
      'First rows:',
      ...rows.map((row) => `  ${fields(row)}`),
      ...describeReports(reports),
      ...notes,
    ],
  });
}

/** Standard input can be read only once, and a file may be tried as several kinds. */
async function withPath<T>(file: string, read: (path: string) => Promise<T>): Promise<T> {
  if (file !== '-' || process.stdin.isTTY) return read(file);
  const folder = await mkdtemp(join(tmpdir(), 'vixd-'));
  try {
    await pipeline(process.stdin, createWriteStream(join(folder, 'input')));
    return await read(join(folder, 'input'));
  } finally {
    await rm(folder, { recursive: true });
  }
}

/** A broker's positions may have a bid and an ask, and a table of quotes may have a size. */
async function readAny(file: string, options: ReadOptions, desk: DeskConfig): Promise<Inspection> {
  const held = await orFault(asPositions(file, positionOptions(desk, options)));
  const columns = typeof held === 'string' ? [] : (held.reports[0].columns ?? []);
  const isSized = columns.some((one) => one.takenFor === 'quantity' && /^size$/i.test(one.header));
  if (typeof held !== 'string' && !isSized) return held;
  const quoted = await orFault(asQuotes(file, options));
  if (typeof quoted !== 'string') return quoted;
  const past = await orFault(asQuotes(file, { ...options, isHistory: true }));
  if (typeof past !== 'string')
    return {
      ...past,
      notes: [...past.notes, `This is how --history reads it. As quotes: ${quoted}`],
    };
  if (typeof held !== 'string') return held;
  throw new InputError(held === quoted ? held : `As quotes: ${quoted}\nAs positions: ${held}`);
}

function orFault(inspection: Promise<Inspection>): Promise<Inspection | string> {
  return inspection.catch((error: unknown) => {
    if (error instanceof InputError) return error.message;
    throw error;
  });
}

async function asQuotes(file: string, options: ReadOptions): Promise<Inspection> {
  const { batches, reports } = readQuotePaths([file], { ...options, take: 'store' });
  const rows: Fields[] = [];
  for await (const quotes of batches) {
    for (const quote of quotes.slice(0, ROWS_SHOWN - rows.length))
      rows.push({ ...quote, time: isoTime(quote.time) });
  }
  return { reports, rows, notes: describeUnusedMapping(options.mapping, reports) };
}

async function asPositions(file: string, options: ReadOptions): Promise<Inspection> {
  const { rows, rejected, report } = await readPositionRows(file, options);
  const calendar = options.calendar ?? new Calendar();
  const context = { tradeDate: calendar.tradeDate(Date.now()), calendar };
  const understood = rows.map(({ isForeign, value: _, ...row }) => {
    const held = groupPositions([{ ...row, isForeign }], context)[0].positions.at(0);
    if (!held) return { ...row, holds: "nothing in vixd's markets" };
    const { instrument, doubt } = held;
    return 'reason' in instrument
      ? { ...row, doubt: instrument.reason }
      : { ...row, holds: instrument.description, doubt };
  });
  const faults = [
    ...understood.slice(ROWS_SHOWN).map(({ line, doubt }) => ({ line, reason: doubt })),
    ...rejected,
  ].flatMap(({ line, reason }) => (reason ? `Line ${line}: ${reason}.` : []));
  const notes = [
    ...faults.slice(0, ROWS_SHOWN),
    ...describeUnusedMapping(options.mapping, [report]),
  ];
  return { reports: [report], rows: understood.slice(0, ROWS_SHOWN), notes };
}
