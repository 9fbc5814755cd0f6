import { productTable } from '@vixd/etp';
import { InputError, isoTime, newYorkDate, standardCalendar } from '@vixd/market';
import { legsOf, needsJointModel, parseStructure, priceStructure } from '@vixd/portfolio';
import type { Assessed, StructurePrice } from '@vixd/records';
import type { Command } from 'commander';
import { addMomentOptions } from '../going-back.ts';
import { addCalculationOptions, calculateDay, type CalculationFlags } from '../one-off.ts';
import { addOutputOptions, printResult, type OutputFlags } from '../output.ts';
import { priceReport } from '../reports/price.ts';

const SALE = /^-[\d.\s*]*[a-z]\s*[a-z]/i;

const PRODUCTS = `
Products:
  VIX:2026-03-18:22.5C               a call of any strike and expiry; P is a put
  VXX:2026-03-20:40P                 an option on any ETP, American
  SPX:2026-03-20:5000C               on the S&P 500; SPXW settles at the close
  VIX:2026-03-18:25C:digital         pays one point if it ends in the money
  VIX:2026-03-18:20C:up-out:40       a barrier: up-out, up-in, down-out or down-in
  VXX:2026-03-20:40P:down-in:30      a barrier on any ETP, under the joint model
  VIX:2026-03-18/2026-04-15:1C       an option on the far future less the near one
  VIX260318C00020000, VXH26, ESH6    anything listed

Each is also a position's symbol.

Structures, on any underlying:
  VIX:2026-03-18:20/30C              a call spread, long the first strike
  VIX:2026-03-18:20/30C:1x2          a ratio
  VIX:2026-03-18:20/25/30C           a butterfly; four strikes are a condor
  VIX:2026-03-18:20:straddle         also 16/25:strangle and 16/25:risk-reversal
  VIX:2026-03-18:14/16/25/30:iron-condor
                                     long the inner strikes; also iron-butterfly
  VIX:2026-03-18/2026-04-15:20C:calendar
                                     long the far expiry; also 20/25C:diagonal
  VX:2026-03-18/2026-04-15           a futures spread, long the far month
  "buy 10 VIX:2026-03-18:20C@1.05, sell 1 VXH26"
                                     any list; @ gives the price of the trade`;

export function addPriceCommand(program: Command): void {
  const command = program
    .command('price')
    .description('price a product or a structure from the newest quotes in some files')
    .argument('<product>', 'such as VIX:2026-03-18:20/30C, or a list of legs')
    .argument('[files...]', 'quote files in any layout, or an archive; - is standard input')
    .addHelpText('after', PRODUCTS);
  addCalculationOptions(addMomentOptions(addOutputOptions(command))).action(price);
}

/** Sets a space before a sale such as `-2 VXX` or `-VIX:…`, which would be read as flags. */
export function withSalesShielded(argv: string[]): string[] {
  if (argv[2] !== 'price') return argv;
  return argv.map((word) => (SALE.test(word) ? ` ${word}` : word));
}

async function price(
  product: string,
  files: string[],
  flags: CalculationFlags & OutputFlags,
): Promise<void> {
  const refusal = (reason: string): InputError =>
    new InputError(`${product.trim()} cannot be priced: ${reason}.`);
  // A mistyped product is refused before the files are read, and read again at their date.
  const today = { tradeDate: newYorkDate(Date.now()), calendar: standardCalendar };
  const typed = parseStructure(product, today);
  if ('reason' in typed && product.includes(':')) throw refusal(typed.reason);

  const slv = 'parts' in typed && legsOf(typed).some((leg) => needsJointModel(leg.instrument));
  const { records, snapshot, desk, calendar, follow } = await calculateDay(files, {
    ...flags,
    slv,
  });
  const tradeDate = calendar.tradeDate(snapshot.marketTime);
  const structure = parseStructure(product, { tradeDate, calendar });
  if ('reason' in structure) throw refusal(structure.reason);
  const state = (await follow(legsOf(structure).map((leg) => leg.instrument)))?.state;
  if (!state) throw refusal('the files hold no market');
  const config = { ...desk.risk, seed: flags.seed ?? desk.risk.seed };
  const products = productTable(desk.etp);
  const inputs = { records, state, config, calendar, products, models: desk };
  const priced = priceStructure(structure, inputs);
  if ('reason' in priced) throw refusal(priced.reason);

  const asOf = isoTime(state.time);
  printResult(flags, {
    json: { asOf, ...priced },
    rows: () => [{ asOf, ...rowOf(priced) }],
    report: () => priceReport(priced, asOf),
  });
}

/** New columns go last, so that a spreadsheet's references hold. */
function rowOf(priced: Assessed<StructurePrice>): Record<string, unknown> {
  const { unit, packages, bid, ask, cost, legs, payoff, unknown, ...product } = priced;
  const { delta, products, equity, range, modelRange, form, reasons, notes, ...row } = product;
  const ofEquity = equity && {
    equityDelta: equity.delta,
    equityGamma: equity.gamma,
    equityVega: equity.vega,
  };
  const ofRange = modelRange && {
    rangeLow: range?.low,
    rangeHigh: range?.high,
    rangeParameter: modelRange.parameter,
  };
  return {
    ...row,
    ...Object.fromEntries(
      (unknown ?? []).filter((name) => name in row).map((name) => [name, null]),
    ),
    reasons: reasons.join(' '),
    ...ofEquity,
    form,
    ...ofRange,
    ...{ unit, packages, bid, ask, cost },
    breakEvens: payoff?.breakEvens.join(' '),
    largestGain: payoff?.largestGain,
    largestLoss: payoff?.largestLoss,
    chanceOfProfit: payoff?.chanceOfProfit,
    isChanceApproximate: payoff?.isChanceApproximate,
    assumptions: payoff?.assumptions.join(' '),
  };
}
