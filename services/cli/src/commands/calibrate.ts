import { InputError } from '@vixd/market';
import type { Command } from 'commander';
import { addMomentOptions } from '../going-back.ts';
import { warnOfIgnored } from '../ignored-flags.ts';
import { addCalculationOptions, calculate, type CalculationFlags } from '../one-off.ts';
import { addOutputOptions, printResult, type OutputFlags } from '../output.ts';
import { calibrationReport } from '../reports/calibration.ts';
import { calibrationRows } from '../reports/calibration-rows.ts';

export function addCalibrateCommand(program: Command): void {
  const command = program
    .command('calibrate')
    .description('fit the newest quotes in some files, once')
    .argument('[files...]', 'quote files in any layout, or an archive; - is standard input')
    .option('--slv', 'calibrate the joint VIX and VXX model too')
    .option('--models', 'calibrate the comparison models too');
  addCalculationOptions(addMomentOptions(addOutputOptions(command))).action(calibrate);
}

async function calibrate(files: string[], flags: CalculationFlags & OutputFlags): Promise<void> {
  if (!flags.slv && !flags.models) warnOfIgnored(flags, ['seed'], 'without --slv or --models');
  const { records, snapshot } = await calculate(files, flags);
  const found = Object.values(records);
  if (found.every((record) => record?.status === 'unavailable')) {
    const reasons = new Set(found.flatMap((record) => record?.reasons ?? []));
    const heading = `Nothing can be calculated from ${files.join(', ') || 'the archive'}.`;
    throw new InputError([heading, ...reasons].join('\n  '));
  }
  printResult(flags, {
    json: records,
    rows: () => calibrationRows(records),
    report: () => calibrationReport(records, snapshot),
  });
}
