import type { FileReport } from '@vixd/formats';
import { readPositionRows, readSettlements } from '@vixd/formats/files';
import { InputError, type Calendar } from '@vixd/market';
import {
  assessOnce,
  DEFAULT_BOOK,
  emptyBook,
  groupPositions,
  historyOf,
  inFileOrder,
  marketStateOf,
  namesJointProduct,
  newestRecord,
  TOTAL_BOOK,
  totalOf,
  type History,
  type PositionBook,
} from '@vixd/portfolio';
import { riskSchema } from '@vixd/records';
import type { Command } from 'commander';
import { printFileReports, readOptionsOf } from '../input-options.ts';
import { addCalculationOptions, calculate, type CalculationFlags } from '../one-off.ts';
import { addOutputOptions, printResult, type OutputFlags } from '../output.ts';
import { riskReport } from '../reports/risk.ts';

interface RiskFlags extends CalculationFlags, OutputFlags {
  positions: string;
  book?: string;
  settlements?: string;
}

export function addRiskCommand(program: Command): void {
  const command = program
    .command('risk')
    .description("work out a book's risk from the newest quotes in some files, once")
    .argument('<files...>', 'quote files in any layout; - is standard input')
    .requiredOption('--positions <file>', 'a table of symbol and quantity; book and price optional')
    .option('--book <name>', 'one book of the file (default: the total of all)')
    .option('--settlements <path>', 'VX settlement files, which make value at risk historical');
  addCalculationOptions(addOutputOptions(command)).action(risk);
}

async function risk(files: string[], flags: RiskFlags): Promise<void> {
  const { rows, rejected, report } = await readPositionRows(flags.positions, readOptionsOf(flags));
  printFileReports([report]);
  const slv = rows.some(({ symbol }) => namesJointProduct(symbol));
  const { records, snapshot, desk, calendar } = await calculate(files, { ...flags, slv });
  const [state, source] = [marketStateOf(records), newestRecord(records)];
  if (!state || !source) throw new InputError(`${files.join(', ')}: nothing there can be priced.`);

  const tradeDate = calendar.tradeDate(snapshot.marketTime);
  const all = groupPositions(inFileOrder(rows, rejected), { tradeDate, calendar });
  const members = chooseBooks(all.length > 0 ? all : [emptyBook(DEFAULT_BOOK)], flags);
  const books = members.length > 1 ? [totalOf(members), ...members] : members;
  const history = await readHistory(flags, calendar);
  const config = { ...desk.risk, seed: flags.seed ?? desk.risk.seed };
  const [whole, ...parts] = assessOnce(books, { records, state, config, calendar, history });

  const { seq, asOf, publishedAt, origin } = source;
  const limits = [whole, ...parts].flatMap((one) => one.limits);
  const record = { seq, asOf, publishedAt, snapshot: source.snapshot, origin, ...whole, limits };
  printResult(flags, {
    json: record,
    rows: () => record.positions.map((position) => ({ ...position })),
    header: Object.keys(riskSchema.shape.positions.element.shape),
    report: () => riskReport(record, parts),
  });
}

async function readHistory(flags: RiskFlags, calendar: Calendar): Promise<History | undefined> {
  if (flags.settlements === undefined) return undefined;
  const { decimal, dateOrder, encoding } = readOptionsOf(flags);
  const reports: FileReport[] = [];
  const onReport = (report: FileReport): void => void reports.push(report);
  const options = { decimal, dateOrder, encoding, calendar, onReport };
  const settlements = await readSettlements(flags.settlements, options);
  printFileReports(reports);
  return historyOf(settlements, calendar);
}

function chooseBooks(books: PositionBook[], { book, positions }: RiskFlags): PositionBook[] {
  const chosen = books.filter(({ name }) => book === undefined || name === book);
  if (chosen.length > 0) return chosen;
  if (book === TOTAL_BOOK) return books;
  const names = books.map(({ name }) => name).join(', ');
  throw new InputError(`${positions} has no book "${book}". Its books are: ${names}.`);
}
