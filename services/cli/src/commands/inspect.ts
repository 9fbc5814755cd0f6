import { describeReports, type FileReport, type ReadOptions } from '@vixd/formats';
import { readHistoryFiles, readPositionRows } from '@vixd/formats/files';
import { InputError, isoTime } from '@vixd/market';
import type { Command } from 'commander';
import { addInputOptions, readOptionsOf, type InputFlags } from '../input-options.ts';
import { addOutputOptions, printResult, type OutputFlags } from '../output.ts';

interface Inspection {
  reports: FileReport[];
  rows: Record<string, unknown>[];
}

const ROWS_SHOWN = 10;

export function addInspectCommand(program: Command): void {
  const command = program
    .command('inspect')
    .description('show how a file is read: its layout, its columns and its first rows')
    .argument('<file>', 'positions, quotes or closing prices');
  addInputOptions(addOutputOptions(command)).action(inspect);
}

async function inspect(file: string, flags: InputFlags & OutputFlags): Promise<void> {
  const { reports, rows } = await readAny(file, readOptionsOf(flags));
  const fields = (row: object): string =>
    Object.entries(row)
      .flatMap(([name, value]) => (value === undefined ? [] : `${name} ${String(value)}`))
      .join(', ');
  printResult(flags, {
    json: { reports, rows },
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
    ],
  });
}

/** Quotes come first, since a table of them may have a symbol and a size too. */
async function readAny(file: string, options: ReadOptions): Promise<Inspection> {
  const asQuotes = async (): Promise<Inspection> => {
    const { quotes, reports } = await readHistoryFiles([file], options);
    const rows = quotes.slice(0, ROWS_SHOWN).map((one) => ({ ...one, time: isoTime(one.time) }));
    return { reports, rows };
  };
  const asPositions = async (): Promise<Inspection> => {
    const { rows, report } = await readPositionRows(file, options);
    return { reports: [report], rows: rows.slice(0, ROWS_SHOWN).map((row) => ({ ...row })) };
  };
  const faults = new Map<string, string>();
  for (const [kind, read] of Object.entries({ quotes: asQuotes, positions: asPositions })) {
    try {
      return await read();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.set(error.message, kind);
    }
  }
  throw new InputError([...faults].map(([fault, kind]) => `As ${kind}: ${fault}`).join('\n'));
}
