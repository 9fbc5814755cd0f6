import { loadDeskConfig, movesOf } from '@vixd/desk';
import { productTable } from '@vixd/etp';
import { InputError } from '@vixd/market';
import {
  assessOnce,
  DEFAULT_BOOK,
  describeUnmatched,
  emptyBook,
  groupPositions,
  instrumentsOf,
  isSameName,
  namesJointProduct,
  newestRecord,
  TOTAL_BOOK,
  totalOf,
  type PositionBook,
  type PositionRows,
} from '@vixd/portfolio';
import { riskSchema, type Risk } from '@vixd/records';
import { commonSettings, readSettings } from '@vixd/service';
import type { Command } from 'commander';
import { addMomentOptions } from '../going-back.ts';
import { addCalculationOptions, calculateDay, type CalculationFlags } from '../one-off.ts';
import { addOutputOptions, printable, printResult, type OutputFlags } from '../output.ts';
import { positionsOption, readPositionFiles } from '../positions-option.ts';
import { riskReport } from '../reports/risk.ts';

interface RiskFlags extends CalculationFlags, OutputFlags {
  positions: string[];
  book?: string;
  failOnBreach?: boolean;
}

const EXIT_BREACH = 3;

export function addRiskCommand(program: Command): void {
  const command = program
    .command('risk')
    .description("work out a book's risk from the newest quotes in some files, once")
    .argument('[files...]', 'quote files in any layout, or an archive; - is standard input')
    .addOption(positionsOption('with book and price optional').makeOptionMandatory())
    .option('--book <name>', 'one book of the files (default: the total of all)')
    .option('--settlements <path>', 'VX settlement files; as --history, for those alone')
    .option('--fail-on-breach', 'exit with 3 if a limit is breached, unknown or matches nothing');
  addCalculationOptions(addMomentOptions(addOutputOptions(command))).action(risk);
}

async function risk(files: string[], flags: RiskFlags): Promise<void> {
  const rows = await readRows(flags);
  const slv = rows.some(({ symbol }) => namesJointProduct(symbol));
  const { records, snapshot, desk, calendar, past, follow } = await calculateDay(files, {
    ...flags,
    slv,
  });
  const listed = groupPositions(rows, {
    tradeDate: calendar.tradeDate(snapshot.marketTime),
    calendar,
  });
  const allBooks = listed.length > 0 ? listed : [emptyBook(DEFAULT_BOOK)];
  const members = chooseBooks(allBooks, flags);
  const books = members.length > 1 ? [totalOf(members), ...members] : members;
  const [day, source] = [await follow(instrumentsOf(books)), newestRecord(records)];
  if (!day || !source)
    throw new InputError(`${files.join(', ') || 'the archive'}: nothing there can be priced.`);

  const config = { ...desk.risk, seed: flags.seed ?? desk.risk.seed };
  const history = past && movesOf(past, calendar);
  const { state, baseline } = day;
  const products = productTable(desk.etp);
  const inputs = { records, state, baseline, allBooks, config, calendar, products, history };
  const [whole, ...parts] = assessOnce(books, { ...inputs, models: desk });

  const { seq, asOf, publishedAt, origin } = source;
  const limits = [whole, ...parts].flatMap((one) => one.limits);
  const record = { seq, asOf, publishedAt, snapshot: source.snapshot, origin, ...whole, limits };
  if (config.limits.some(({ figure }) => figure === 'staleSeconds')) {
    record.notes.push('Limits on staleSeconds watch a running feed, so they are not checked here.');
  }
  printResult(flags, {
    json: record,
    rows: () => record.positions.map((position) => ({ ...position })),
    header: Object.keys(riskSchema.shape.positions.element.shape),
    report: () => riskReport(record, parts),
  });
  if (flags.failOnBreach) failOnBreach(record);
}

async function readRows(flags: RiskFlags): Promise<PositionRows> {
  const { config } = readSettings(commonSettings, process.env, { config: flags.config });
  const desk = await loadDeskConfig(config, { encoding: flags.encoding });
  return readPositionFiles(flags.positions, flags, desk);
}

function chooseBooks(books: PositionBook[], { book, positions }: RiskFlags): PositionBook[] {
  if (book === undefined) return books;
  const chosen =
    books.find(({ name }) => name === book) ?? books.find(({ name }) => isSameName(name, book));
  if (chosen) return [chosen];
  if (isSameName(book, TOTAL_BOOK)) return books;
  const names = books.map(({ name }) => name).join(', ');
  throw new InputError(
    `There is no book "${book}" in ${positions.join(', ')}. The books are: ${names}.`,
  );
}

/** A script may have sent the figures to a file, so standard error says why it stopped. */
function failOnBreach({ limits, premiumLimits = [], unmatchedLimits = [] }: Risk): void {
  const uses = [...limits, ...premiumLimits];
  const failures = [
    ...uses.flatMap(({ limit, subject, breached, unknown }) => {
      if (breached) return `${subject}: the limit "${limit}" is breached.`;
      return unknown === undefined
        ? []
        : `${subject}: the limit "${limit}" is unknown: ${unknown}.`;
    }),
    ...unmatchedLimits.map(describeUnmatched),
  ];
  if (failures.length > 0) process.exitCode = EXIT_BREACH;
  else if (uses.length === 0)
    failures.push('No limit applies, so none was checked: set some with --config.');
  for (const line of failures) process.stderr.write(`${printable(line)}\n`);
}
