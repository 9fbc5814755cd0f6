import { existsSync } from 'node:fs';
import {
  chainOf,
  chainTable,
  findExpiries,
  quotedExpiries,
  rankEdges,
  rankingTable,
} from '@vixd/edge';
import { productTable } from '@vixd/etp';
import { InputError, isoTime, OPTION_SPECS } from '@vixd/market';
import { Market, Valuer } from '@vixd/portfolio';
import { RANKING_ORDERS, type RankingOrder } from '@vixd/records';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { addMomentOptions } from '../going-back.ts';
import { warnOfIgnored } from '../ignored-flags.ts';
import { addCalculationOptions, calculateDay, type CalculationFlags } from '../one-off.ts';
import { addOutputOptions, printResult, type OutputFlags } from '../output.ts';
import { chainReport, rankingReport } from '../reports/chain.ts';

type ChainFlags = CalculationFlags & OutputFlags & { order?: RankingOrder; limit?: number };

const ROOTS = OPTION_SPECS.flatMap(({ roots, aliases = [] }) => [...roots, ...aliases]);
const ROWS_TO_READ = 20;
const EXAMPLES = `
Examples:
  vixd chain quotes.csv                    the rich and cheap quotes of every underlying
  vixd chain quotes.csv VIX:2026-03-18     one expiry's calls and puts
  vixd chain quotes.csv SPXW --csv         every expiry of one root`;

export function addChainCommand(program: Command): void {
  const command = program
    .command('chain')
    .description('rank the quotes that are rich or cheap, or print an option chain')
    .usage('[options] [files...] [ROOT[:EXPIRY]]')
    .argument('[files...]', 'quote files in any layout, or an archive; - is standard input')
    .addOption(new Option('--order <figure>', 'what to rank by').choices(RANKING_ORDERS))
    .option(
      '--limit <count>',
      `the most to rank (default: ${ROWS_TO_READ}; all as JSON or CSV)`,
      count,
    )
    .addHelpText('after', EXAMPLES);
  addCalculationOptions(addMomentOptions(addOutputOptions(command))).action(chain);
}

async function chain(words: string[], flags: ChainFlags): Promise<void> {
  const names = words.filter(namesChain);
  if (names.length > 1) throw new InputError(`Name one chain, not ${names.join(' and ')}.`);
  warnOfIgnored(flags, ['seed'], 'since nothing is simulated');
  if (names.length > 0)
    warnOfIgnored(flags, ['order', 'limit'], 'for a chain, which is not ranked');
  const files = words.filter((word) => !names.includes(word));
  const { records, snapshot, desk, calendar, follow } = await calculateDay(files, flags);
  const asOf = isoTime(snapshot.marketTime);

  if (names.length === 0) {
    const { order = 'errorBars', limit = flags.json || flags.csv ? Infinity : ROWS_TO_READ } =
      flags;
    const ranking = rankEdges(quotedExpiries(records), records, { order, limit });
    if (ranking.status === 'unavailable') throw new InputError(ranking.reasons.join(' '));
    const { header, rows } = rankingTable(ranking);
    const report = (): string[] => rankingReport(ranking, asOf);
    return printResult(flags, { json: { asOf, ...ranking }, header, rows: () => rows, report });
  }

  const [root, ...rest] = names[0].split(':');
  const expiries = findExpiries(records, root, rest.length > 0 ? rest.join(':') : undefined);
  const state = (await follow([]))?.state;
  if (!state) throw new InputError('The files hold no market.');
  const valuer = new Valuer(
    new Market(state, desk.risk, { calendar, products: productTable(desk.etp) }),
  );
  const chains = expiries.map((expiry) => chainOf(expiry, records, valuer));
  const { header, rows } = chainTable(chains);
  const report = (): string[] => chains.flatMap((one) => ['', ...chainReport(one)]).slice(1);
  printResult(flags, { json: { asOf, chains }, header, rows: () => rows, report });
}

/** A file of the same name wins. */
function namesChain(word: string): boolean {
  const isRoot = ROOTS.includes(word.split(':')[0].toUpperCase());
  return (isRoot || /^[a-z]+:\d{4}-/i.test(word)) && !existsSync(word);
}

function count(text: string): number {
  if (!/^[1-9]\d*$/.test(text))
    throw new InvalidArgumentError('It must be a whole number above 0.');
  return Number(text);
}
