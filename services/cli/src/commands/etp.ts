import { findSeries, rebuildCloses } from '@vixd/etp';
import { readRates, readSettlements } from '@vixd/formats/files';
import { InvalidArgumentError, type Command } from 'commander';
import { addRangeOptions, loadTerms, readReporting, type RangeFlags } from '../history-options.ts';
import { addSpellingOptions, type InputFlags } from '../input-options.ts';
import { addOutputOptions, printNotes, printResult, type OutputFlags } from '../output.ts';
import { closesReport } from '../reports/closes.ts';

interface EtpFlags extends RangeFlags, InputFlags, OutputFlags {
  settlements: string;
  rates?: string;
  start: number;
  splitAdjusted?: boolean;
}

export function addEtpCommand(program: Command): void {
  const command = program
    .command('etp')
    .description("rebuild a product's or an index's closes from VX settlements")
    .argument('<symbol>', 'a product such as VXX or UVXY, or an index such as SPVXSP')
    .requiredOption('--settlements <path>', "Cboe's settlement files: one, or a folder")
    .option('--rates <file>', '13-week bill rates by date (default: no interest)')
    .requiredOption('--start <value>', "the value at the first day's close", parseStart);
  addRangeOptions(command, { to: 'optional' }).option(
    '--split-adjusted',
    "keep the first day's shares, so that a split is no jump",
  );
  addSpellingOptions(addOutputOptions(command)).action(printCloses);
}

async function printCloses(symbol: string, flags: EtpFlags): Promise<void> {
  const { calendar, products } = await loadTerms(flags);
  const product = findSeries(products, symbol);
  const files = await readReporting(flags, calendar, async (options) => ({
    settlements: await readSettlements(flags.settlements, options),
    rates: flags.rates === undefined ? [] : await readRates(flags.rates, options),
  }));
  const { from, to, start, splitAdjusted } = flags;
  const rebuilt = rebuildCloses({ product, calendar, ...files, from, to, start, splitAdjusted });
  printResult(flags, {
    json: rebuilt,
    rows: () => rebuilt.days.map((day) => ({ ...day })),
    report: () => closesReport(rebuilt),
  });
  printNotes(rebuilt.notes);
}

function parseStart(text: string): number {
  const value = Number(text);
  if (value > 0 && value <= 1e15) return value;
  throw new InvalidArgumentError('It must be a positive number.');
}
