import { positionOptions, type DeskConfig } from '@vixd/desk';
import { describeUnusedMapping } from '@vixd/formats';
import { readPositionRows, refuseRepeats } from '@vixd/formats/files';
import { inFileOrder, type PositionRows } from '@vixd/portfolio';
import { IbkrPositions } from '@vixd/sources';
import { Option } from 'commander';
import { collect, printFileReports, readOptionsOf, type InputFlags } from './input-options.ts';
import { printNotes } from './output.ts';

export function positionsOption(more: string): Option {
  const description = `a table of symbol and quantity, ${more}, or ibkr; may be repeated`;
  return new Option('--positions <file>', description).argParser(collect);
}

/** The rows of all these files. Standard error says what their reading assumed. */
export async function readPositionFiles(
  paths: readonly string[],
  flags: InputFlags,
  desk: DeskConfig,
): Promise<PositionRows> {
  refuseRepeats(paths);
  const options = positionOptions(desk, readOptionsOf(flags));
  const files = [];
  const brokers = IbkrPositions.namesAmong(paths);
  for (const path of paths) {
    files.push(
      brokers.includes(path)
        ? await IbkrPositions.readOnce(path, process.env, options)
        : await readPositionRows(path, options),
    );
  }
  const reports = files.map(({ report }) => report);
  printFileReports(reports);
  printNotes(describeUnusedMapping(desk.positions?.mapping, reports));
  return files.flatMap(({ rows, rejected }) => inFileOrder(rows, rejected));
}
