import { productTable } from '@vixd/etp';
import { InputError, isoTime, newYorkDate, standardCalendar } from '@vixd/market';
import { legsOf, namesJointProduct, parseProduct, priceProduct } from '@vixd/portfolio';
import type { Command } from 'commander';
import { addMomentOptions } from '../going-back.ts';
import { addCalculationOptions, calculateDay, type CalculationFlags } from '../one-off.ts';
import { addOutputOptions, printResult, type OutputFlags } from '../output.ts';
import { priceReport } from '../reports/price.ts';

const PRODUCTS = `
Products:
  VIX:2026-03-18:22.5C               a call of any strike and expiry; P is a put
  VIX:2026-03-18:20/30C              a call spread, long the first strike
  VXX:2026-03-20:40P                 an option on any ETP, American
  SPX:2026-03-20:5000C               on the S&P 500; SPXW settles at the close
  VIX:2026-03-18:25C:digital         pays one point if it ends in the money
  VIX:2026-03-18:20C:up-out:40       a barrier: up-out, up-in, down-out or down-in
  VXX:2026-03-20:40P:down-in:30      a barrier on any ETP, under the joint model
  VIX:2026-03-18/2026-04-15:1C       an option on the far future less the near one
  VIX260318C00020000, VXH26, ESH6    anything listed

Each is also a position's symbol, but a spread of two strikes takes a row for each.`;

export function addPriceCommand(program: Command): void {
  const command = program
    .command('price')
    .description('price a listed or unlisted product from the newest quotes in some files')
    .argument('<product>', 'such as VIX:2026-03-18:20C:up-out:40')
    .argument('[files...]', 'quote files in any layout, or an archive; - is standard input')
    .addHelpText('after', PRODUCTS);
  addCalculationOptions(addMomentOptions(addOutputOptions(command))).action(price);
}

async function price(
  product: string,
  files: string[],
  flags: CalculationFlags & OutputFlags,
): Promise<void> {
  const refusal = (reason: string): InputError =>
    new InputError(`${product} cannot be priced: ${reason}.`);
  // A mistyped product is refused before the files are read, and read again at their date.
  const today = { tradeDate: newYorkDate(Date.now()), calendar: standardCalendar };
  const legs = legsOf(product);
  const typed = parseProduct(legs[0], today);
  if ('reason' in typed && product.includes(':')) throw refusal(typed.reason);

  const slv = namesJointProduct(product);
  const { records, snapshot, desk, calendar, follow } = await calculateDay(files, {
    ...flags,
    slv,
  });
  const tradeDate = calendar.tradeDate(snapshot.marketTime);
  const instruments = legs.map((leg) => {
    const parsed = parseProduct(leg, { tradeDate, calendar });
    if ('reason' in parsed) throw refusal(parsed.reason);
    return parsed;
  });
  const state = (await follow(instruments))?.state;
  if (!state) throw refusal('the files hold no market');
  const config = { ...desk.risk, seed: flags.seed ?? desk.risk.seed };
  const table = productTable(desk.etp);
  const inputs = { records, state, config, calendar, products: table, models: desk };
  const priced = priceProduct(instruments[0], inputs, instruments.at(1));
  if ('reason' in priced) throw refusal(priced.reason);

  const asOf = isoTime(state.time);
  const { delta, products, equity, range, modelRange, form, reasons, notes, ...row } = {
    asOf,
    ...priced,
  };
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
  printResult(flags, {
    json: { asOf, ...priced },
    rows: () => [{ ...row, reasons: reasons.join(' '), ...ofEquity, form, ...ofRange }],
    report: () => priceReport(priced, asOf),
  });
}
