import { contextOf, PastMeasurer } from '@vixd/calibration';
import { InputError, isoTime } from '@vixd/market';
import {
  familyOf,
  provenanceOf,
  tableNamed,
  type Published,
  type RecordName,
  type RecordSet,
} from '@vixd/records';
import type { Command } from 'commander';
import { addMomentOptions } from '../going-back.ts';
import { warnOfIgnored } from '../ignored-flags.ts';
import {
  addCalculationOptions,
  calculate,
  type Calculation,
  type CalculationFlags,
} from '../one-off.ts';
import { addOutputOptions, printResult, type OutputFlags, type Result } from '../output.ts';
import { calibrationReport } from '../reports/calibration.ts';
import { calibrationRows } from '../reports/calibration-rows.ts';
import { tableOption, tableResult, type TableFlag } from '../table-option.ts';

export function addCalibrateCommand(program: Command): void {
  const command = program
    .command('calibrate')
    .description('fit the newest quotes in some files, once')
    .argument('[files...]', 'quote files in any layout, or an archive; - is standard input')
    .option('--slv', 'calibrate the joint VIX and VXX model too')
    .option('--models', 'calibrate the comparison models too')
    .addOption(tableOption('print one table as CSV: RECORD, or RECORD/TABLE'));
  addCalculationOptions(addMomentOptions(addOutputOptions(command))).action(calibrate);
}

async function calibrate(
  files: string[],
  flags: CalculationFlags & OutputFlags & TableFlag,
): Promise<void> {
  if (!flags.slv && !flags.models) warnOfIgnored(flags, ['seed'], 'without --slv or --models');
  const calculation = await calculate(files, flags);
  const { records, snapshot } = calculation;
  const found = Object.values(records);
  if (found.every((record) => record?.status === 'unavailable')) {
    const reasons = new Set(found.flatMap((record) => record?.reasons ?? []));
    const heading = `Nothing can be calculated from ${files.join(', ') || 'the archive'}.`;
    throw new InputError([heading, ...reasons].join('\n  '));
  }
  if (calculation.past) records.context = contextRecord(calculation);
  printResult(flags, {
    json: records,
    rows: () => calibrationRows(records),
    ...(flags.table !== undefined && oneTable(records, flags.table)),
    report: () => calibrationReport(records, snapshot),
  });
}

function oneTable(records: RecordSet, path: string): Pick<Result, 'rows' | 'header'> {
  const [wanted, name] = path.split(/\/(.*)/);
  const table = tableNamed(wanted, name);
  const chosen = (Object.entries(records) as [RecordName, Published][]).filter(
    ([one]) => one === wanted || familyOf(one) === wanted,
  );
  if (table && chosen.length > 0) return tableResult(table, chosen);
  const names = Object.keys(records).sort().join(', ');
  throw new InputError(`--table: this run gives no record "${wanted}". It gives ${names}.`);
}

function contextRecord(calculation: Calculation): RecordSet['context'] {
  const { snapshot, records, desk, calendar, past } = calculation;
  const today = { ...snapshot, withdrawn: snapshot.closes.withdrawn, records };
  const measurer = new PastMeasurer({ desk, calendar, now: () => performance.now() });
  const context = contextOf(today, measurer.measure(past?.quotes ?? [], today), calendar);
  return { seq: 1, ...provenanceOf(snapshot), publishedAt: isoTime(Date.now()), ...context };
}
