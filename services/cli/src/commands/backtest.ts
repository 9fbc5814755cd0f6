import {
  findSeries,
  REBALANCE_PERIODS,
  rebuildCloses,
  runBacktest,
  type DatedValue,
  type RebalancePeriod,
} from '@vixd/etp';
import { readPrices, readRates, readSettlements } from '@vixd/formats/files';
import { InputError, type RateQuote } from '@vixd/market';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { addRangeOptions, loadTerms, readReporting, type RangeFlags } from '../history-options.ts';
import { addSpellingOptions, type InputFlags } from '../input-options.ts';
import { addOutputOptions, printNotes, printResult, type OutputFlags } from '../output.ts';
import { backtestReport, type PortfolioResult } from '../reports/backtest.ts';

const LARGEST_WEIGHT = 5;

type BySymbol<T> = Record<string, T>;

interface BacktestFlags extends RangeFlags, InputFlags, OutputFlags {
  settlements?: string;
  prices?: BySymbol<string>;
  rates?: string;
  rebalance: RebalancePeriod;
  tradingCost?: number;
  borrowFee?: number;
}

export function addBacktestCommand(program: Command): void {
  const rebalance = new Option('--rebalance <period>', 'how often the weights are reset');
  const command = program
    .command('backtest')
    .description('test a rebalanced portfolio of products and cash on history')
    .argument('<holdings...>', 'weights, as SVXY=50% or VXX=-0.25; the rest is cash', parseWeight)
    .option('--settlements <path>', "Cboe's settlement files, to rebuild the products from")
    .option('--prices <symbol=file>', "a holding's own split-adjusted closes instead", parsePrices)
    .option('--rates <file>', '13-week bill rates by date (default: no interest)');
  addRangeOptions(command, { to: 'optional' })
    .addOption(rebalance.choices(REBALANCE_PERIODS).default('weekly'))
    .option('--trading-cost <fraction>', 'of each dollar traded, as 0.001 or 0.1%', parseCost)
    .option('--borrow-fee <fraction>', 'a year, on short holdings', parseCost);
  addSpellingOptions(addOutputOptions(command)).action(printBacktest);
}

async function printBacktest(weights: BySymbol<number>, flags: BacktestFlags): Promise<void> {
  refuseUnpriced(weights, flags);
  const { closes, rates, notes } = await readHistory(Object.keys(weights), flags);
  const holdings = Object.entries(weights).map(([symbol, weight]) => ({
    weight,
    closes: closes[symbol],
  }));
  const { rebalance, tradingCost, borrowFee } = flags;
  const backtest = runBacktest({ holdings, rates, rebalance, tradingCost, borrowFee });
  const cash = Number(holdings.reduce((rest, { weight }) => rest - weight, 1).toFixed(12));
  const result: PortfolioResult = {
    weights: { ...weights, cash },
    rebalance,
    ...backtest,
    notes: [...new Set([...backtest.notes, ...notes])],
  };
  printResult(flags, {
    json: result,
    rows: () => result.days.map((day) => ({ ...day })),
    report: () => backtestReport(result),
  });
  printNotes(result.notes);
}

/** Each holding's closes: from its own file if it has one, and otherwise rebuilt. */
async function readHistory(
  symbols: string[],
  flags: BacktestFlags,
): Promise<{ closes: BySymbol<DatedValue[]>; rates: RateQuote[]; notes: string[] }> {
  const { calendar, products } = await loadTerms(flags);
  const { from, to, prices = {} } = flags;
  const rebuilt = symbols
    .filter((symbol) => !prices[symbol])
    .map((name) => findSeries(products, name));
  return readReporting(flags, calendar, async (options) => {
    const rates = flags.rates ? await readRates(flags.rates, options) : [];
    const settlements = flags.settlements ? await readSettlements(flags.settlements, options) : [];
    const histories = rebuilt.map((product) =>
      rebuildCloses({
        product,
        calendar,
        settlements,
        rates,
        from,
        to,
        start: 1,
        splitAdjusted: true,
      }),
    );
    const closes = Object.fromEntries(histories.map(({ symbol, days }) => [symbol, days]));
    for (const [symbol, file] of Object.entries(prices)) {
      const days = await readPrices(file, { ...options, symbol });
      closes[symbol] = days.filter(({ date }) => date >= from && date <= (to ?? date));
    }
    return { closes, rates, notes: histories.flatMap(({ notes }) => notes) };
  });
}

function refuseUnpriced(
  weights: BySymbol<number>,
  { prices = {}, settlements }: BacktestFlags,
): void {
  const stray = Object.keys(prices).find((symbol) => !(symbol in weights));
  if (stray) throw new InputError(`--prices names ${stray}, which is not a holding.`);
  const unpriced = Object.keys(weights).find((symbol) => !(symbol in prices));
  if (unpriced && !settlements) {
    throw new InputError(`${unpriced} needs --settlements, or --prices ${unpriced}=FILE.`);
  }
}

function parseWeight(text: string, earlier: BySymbol<number> = {}): BySymbol<number> {
  const [symbol, share] = splitAssignment(text, 'SVXY=50%');
  const weight = parseFraction(share);
  if (symbol === 'CASH')
    throw new InvalidArgumentError('Cash is whatever the other weights leave.');
  if (symbol in earlier) throw new InvalidArgumentError(`${symbol} is given twice.`);
  if (Math.abs(weight) <= LARGEST_WEIGHT) return { ...earlier, [symbol]: weight };
  throw new InvalidArgumentError(
    `A weight is a fraction from -${LARGEST_WEIGHT} to ${LARGEST_WEIGHT}, as 0.5, or has a % sign.`,
  );
}

function parsePrices(text: string, earlier: BySymbol<string> = {}): BySymbol<string> {
  const [symbol, file] = splitAssignment(text, 'SVXY=closes.csv');
  return { ...earlier, [symbol]: file };
}

function parseCost(text: string): number {
  const cost = parseFraction(text);
  if (cost >= 0 && cost < 1) return cost;
  throw new InvalidArgumentError('It must be a fraction below 1, as 0.001, or have a % sign.');
}

function parseFraction(text: string): number {
  return text.endsWith('%') ? Number(text.slice(0, -1)) / 100 : Number(text);
}

function splitAssignment(text: string, example: string): [symbol: string, value: string] {
  const match = /^([^=]+)=(.+)$/.exec(text);
  if (!match) throw new InvalidArgumentError(`It must be written as ${example}.`);
  return [match[1].toUpperCase(), match[2]];
}
