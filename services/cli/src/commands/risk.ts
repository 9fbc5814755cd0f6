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
  placeTrades,
  suggestHedges,
  TOTAL_BOOK,
  totalOf,
  tradedNow,
  withTrades,
  type BookStress,
  type PositionBook,
  type PositionRows,
} from '@vixd/portfolio';
import {
  recordTable,
  type Assessed,
  type HedgeTrades,
  type LimitUse,
  type Published,
  type Risk,
} from '@vixd/records';
import { commonSettings, readSettings } from '@vixd/service';
import type { Command } from 'commander';
import { addMomentOptions } from '../going-back.ts';
import { collect } from '../input-options.ts';
import { addCalculationOptions, calculateDay, type CalculationFlags } from '../one-off.ts';
import { addOutputOptions, printNotes, printResult, type OutputFlags } from '../output.ts';
import { positionsOption, readPositionFiles } from '../positions-option.ts';
import { riskReport } from '../reports/risk.ts';
import { markedRows, tradeNotes, whatIfReport, type TotalLimits } from '../reports/what-if.ts';
import { tableOption, tableResult, type TableFlag } from '../table-option.ts';

interface RiskFlags extends CalculationFlags, OutputFlags, TableFlag {
  positions: string[];
  whatIf?: string[];
  book?: string;
  failOnBreach?: boolean;
}

interface Assessment {
  record: Published<'risk:'>;
  /** The books of a total. */
  parts: Risk[];
  hedges: () => Assessed<HedgeTrades>;
}

type Limits = Pick<Risk, 'limits' | 'premiumLimits' | 'marketLimits' | 'unmatchedLimits'>;

const EXIT_BREACH = 3;

export function addRiskCommand(program: Command): void {
  const command = program
    .command('risk')
    .description("work out a book's risk from the newest quotes in some files, once")
    .argument('[files...]', 'quote files in any layout, or an archive; - is standard input')
    .addOption(positionsOption('with book and price optional').makeOptionMandatory())
    .option('--book <name>', 'one book of the files (default: the total of all)')
    .option(
      '--what-if <file>',
      'trades, laid out as positions, to show the risk with; may be repeated',
      collect,
    )
    .option('--settlements <path>', 'VX settlement files; as --history, for those alone')
    .addOption(tableOption('print another table as CSV, such as delta, grid or limits'))
    .option('--fail-on-breach', 'exit with 3 if a limit is breached, unknown or matches nothing');
  addCalculationOptions(addMomentOptions(addOutputOptions(command))).action(risk);
}

async function risk(files: string[], flags: RiskFlags): Promise<void> {
  const table = recordTable('risk', flags.table);
  const [rows, tradeRows] = await readRows(flags);
  const slv = [...rows, ...tradeRows].some(({ symbol }) => namesJointProduct(symbol));
  const { records, snapshot, desk, calendar, past, follow } = await calculateDay(files, {
    ...flags,
    slv,
  });
  const listing = { tradeDate: calendar.tradeDate(snapshot.marketTime), calendar };
  const listed = groupPositions(rows, listing);
  const real = listed.length > 0 ? listed : [emptyBook(DEFAULT_BOOK)];
  const members = chooseBooks(real, flags);
  const home = members === real ? undefined : members[0].name;
  const trades = groupPositions(placeTrades(tradeRows, real, home), listing);
  // A trade that suits its own book can still breach a limit of the whole desk.
  const checksTotal =
    flags.whatIf !== undefined &&
    home !== undefined &&
    [...real, ...trades].some(({ name }) => name !== home) &&
    desk.risk.limits.some(({ book }) => isSameName(book ?? '', TOTAL_BOOK));
  const day = await follow(instrumentsOf([...(checksTotal ? real : members), ...trades]));
  const source = newestRecord(records);
  if (!day || !source)
    throw new InputError(`${files.join(', ') || 'the archive'}: nothing there can be priced.`);

  const config = { ...desk.risk, seed: flags.seed ?? desk.risk.seed };
  const history = past && movesOf(past, calendar);
  const { state, baseline } = day;
  const products = productTable(desk.etp);
  const inputs = { records, state, baseline, config, calendar, products, history, models: desk };
  const assess = (chosen: PositionBook[], allBooks: PositionBook[]): Assessment => {
    const books = chosen.length > 1 ? [totalOf(chosen), ...chosen] : chosen;
    let days: BookStress['days'];
    const onStress = ([first]: BookStress[]): void => void (days = first.days);
    const [whole, ...parts] = assessOnce(books, { ...inputs, allBooks, onStress });
    const { seq, asOf, publishedAt, origin } = source;
    const limits = [whole, ...parts].flatMap((one) => one.limits);
    const record = { seq, asOf, publishedAt, snapshot: source.snapshot, origin, ...whole, limits };
    if (config.limits.some(({ figure }) => figure === 'staleSeconds')) {
      record.notes.push(
        'Limits on staleSeconds watch a running feed, so they are not checked here.',
      );
    }
    const hedges = (): Assessed<HedgeTrades> =>
      suggestHedges(books[0], { ...inputs, verdict: whole, days });
    return { record, parts, hedges };
  };

  const { record, parts, hedges } = assess(members, real);
  const traded = flags.whatIf && withTrades(real, tradedNow(trades, inputs));
  const after =
    traded &&
    assess(
      traded.filter(({ name }) => name === (home ?? name)),
      traded,
    );
  const limitsOfTotal = (allBooks: PositionBook[]): Pick<Risk, 'limits'> => {
    if (allBooks.length === 1) return { limits: [] };
    const [{ limits }] = assessOnce([totalOf(allBooks)], {
      ...inputs,
      allBooks,
      models: undefined,
    });
    return { limits };
  };
  const total =
    traded && checksTotal
      ? { before: limitsOfTotal(real), after: limitsOfTotal(traded) }
      : undefined;
  if (after) printNotes(tradeNotes(trades, real, home));
  const shown = after?.record ?? record;
  const csv = tableResult(table, [[`risk:${shown.book}`, shown]]);
  const marks = after && table.name === 'positions' ? markedRows(record, shown) : undefined;
  printResult(flags, {
    json: flags.json && {
      ...{ ...record, hedgeTrades: hedges() },
      whatIf: after && {
        ...after.record,
        hedgeTrades: after.hedges(),
        totalLimits: total?.after.limits,
      },
    },
    header: csv.header,
    rows: () =>
      csv.rows().map((row, i) => (after ? { ...row, whatIf: marks?.[i].whatIf ?? true } : row)),
    report: () =>
      after ? whatIfReport(record, after.record, total) : riskReport(record, parts, hedges()),
  });
  if (flags.failOnBreach) failOnBreach(record, after?.record, total);
}

/** The rows of the books, and those of the trades. */
async function readRows(flags: RiskFlags): Promise<[PositionRows, PositionRows]> {
  const { config } = readSettings(commonSettings, process.env, { config: flags.config });
  const desk = await loadDeskConfig(config, { encoding: flags.encoding });
  const rows = await readPositionFiles(flags.positions, flags, desk);
  return [rows, flags.whatIf ? await readPositionFiles(flags.whatIf, flags, desk) : []];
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
function failOnBreach(real: Risk, whatIf: Risk | undefined, total?: TotalLimits): void {
  const [failures, withTheTrades] = [
    [real, total?.before],
    [whatIf, total?.after],
  ].map((risks) => risks.flatMap((one) => (one ? failuresOf(one) : [])));
  const further = withTheTrades.filter((line) => !failures.includes(line));
  failures.push(...further.map((line) => `Only with the trades of --what-if: ${line}`));
  if (failures.length > 0) process.exitCode = EXIT_BREACH;
  else if (usesOf(whatIf ?? real).length === 0 && !total)
    failures.push('No limit applies, so none was checked: set some with --config.');
  printNotes(failures);
}

function usesOf({ limits, premiumLimits = [], marketLimits = [] }: Limits): LimitUse[] {
  return [...limits, ...premiumLimits, ...marketLimits];
}

function failuresOf(risk: Limits): string[] {
  return [
    ...usesOf(risk).flatMap(({ limit, subject, breached, unknown }) => {
      if (breached) return `${subject}: the limit "${limit}" is breached.`;
      return unknown === undefined
        ? []
        : `${subject}: the limit "${limit}" is unknown: ${unknown}.`;
    }),
    ...(risk.unmatchedLimits ?? []).map(describeUnmatched),
  ];
}
