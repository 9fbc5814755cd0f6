import type { Assessed, Extreme, Payoff, PricedLeg, StructurePrice } from '@vixd/records';
import { fixed, percent, textTable, type Column } from '../text-table.ts';
import { modelRangeLines } from './model-range.ts';
import { payoffChart } from './payoff-chart.ts';

type Labelled = [label: string, text: string | false];

const MODELS = {
  market: 'from the market',
  'local-vol': 'under the local volatility',
  joint: 'simulated under the joint model',
};

export function priceReport(priced: Assessed<StructurePrice>, asOf: string): string[] {
  const { legs, multiplier, modelRange, payoff } = priced;
  const isOneContract = legs.length === 1 && legs[0].quantity === 1;
  return [
    `${priced.description} at ${asOf}: ${priced.status}`,
    ...priced.reasons.map((reason) => `  ! ${reason}`),
    ...labelled(priceLines(priced)),
    '',
    ...(modelRange ? [...modelRangeLines(modelRange, (one) => quoted(one, priced)), ''] : []),
    ...(legs.length > 1 ? [...legLines(legs), ''] : []),
    isOneContract ? `One contract of ${multiplier}, in dollars` : 'The whole trade, in dollars',
    ...labelled(riskLines(priced)),
    ...(payoff ? ['', ...payoffLines(payoff, priced.cost)] : []),
    ...[...priced.notes, ...(payoff?.assumptions ?? [])].map((note) => `Note: ${note}`),
  ];
}

function quoted(price: number | null, { unit }: StructurePrice): string {
  return price === null ? 'unknown' : fixed(price, unit === 'points' ? 4 : 2);
}

function priceLines(priced: StructurePrice): Labelled[] {
  const { price, standardError, plainPrice, forward, t, vol, bid, ask, packages } = priced;
  const parts = [
    quoted(price, priced) + (priced.unit === 'dollars' ? ' dollars' : ''),
    price < 0 && 'a credit',
    standardError !== null && `standard error ${quoted(standardError, priced)}`,
    MODELS[priced.model],
    priced.form !== null && `${priced.form} form`,
  ];
  return [
    ['price', parts.filter(Boolean).join(', ')],
    ['market', (bid ?? ask) !== null && `bid ${quoted(bid, priced)}, ask ${quoted(ask, priced)}`],
    ['packages', packages !== 1 && `${packages}, each at that price`],
    ['without barrier', plainPrice !== null && fixed(plainPrice, 4)],
    ['forward', forward !== null && `${fixed(forward, 3)} in ${fixed(365 * (t ?? 0), 1)} days`],
    ['volatility', vol !== null && percent(vol, 2)],
  ];
}

function legLines(legs: PricedLeg[]): string[] {
  const columns: (Column<PricedLeg> | false)[] = [
    { title: 'quantity', cell: (leg) => `${leg.quantity > 0 ? '+' : ''}${leg.quantity}` },
    { title: 'leg', cell: (leg) => leg.product + (leg.doubt ? ' !' : ''), align: 'left' },
    { title: 'bid', cell: (leg) => fixed(leg.bid) },
    { title: 'ask', cell: (leg) => fixed(leg.ask) },
    { title: 'model', cell: (leg) => fixed(leg.price, 4) },
    legs.some((leg) => leg.tradePrice !== null) && {
      title: 'traded',
      cell: (leg) => fixed(leg.tradePrice, 4),
    },
    { title: 'vol', cell: (leg) => percent(leg.vol) },
    { title: 'delta/pt', cell: (leg) => fixed(leg.equityDelta ?? leg.delta) },
    { title: 'vega/pt', cell: (leg) => fixed(leg.equityVega ?? leg.vega) },
    { title: 'theta/day', cell: (leg) => fixed(leg.theta) },
  ];
  return textTable(
    columns.filter((column) => column !== false),
    legs,
  );
}

function riskLines(priced: StructurePrice): Labelled[] {
  const { equity, legs, unknown } = priced;
  const beside = (black: number, adjusted: number): string =>
    unknown?.includes('netDelta')
      ? 'unknown'
      : `${fixed(adjusted)}${black === adjusted ? '' : ` (Black ${fixed(black)})`}`;
  const ofVolatility: Labelled[] = [
    ['delta/pt', beside(priced.blackNetDelta, priced.netDelta)],
    ...priced.delta.map((rung): Labelled => [`  ${rung.expiry}`, fixed(rung.dollarsPerPoint)]),
    ...priced.products.map((one): Labelled => [`  ${one.symbol} shares`, fixed(one.shares)]),
    ['gamma/pt', beside(priced.blackGamma, priced.gamma)],
    ['vega/pt', fixed(priced.vega)],
  ];
  return [
    ['value', fixed(priced.value)],
    ...(legs.some((leg) => leg.equityDelta === undefined) ? ofVolatility : []),
    ['SPX delta/pt', equity !== undefined && fixed(equity.delta)],
    ['SPX gamma/pt', equity !== undefined && fixed(equity.gamma, 4)],
    ['SPX vega/pt', equity !== undefined && fixed(equity.vega)],
    ['theta/day', fixed(priced.theta)],
    ['theta to close', fixed(priced.thetaToClose)],
  ];
}

function payoffLines(payoff: Payoff, cost: number): string[] {
  const { underlying, expiry, breakEvens, chanceOfProfit, isExact } = payoff;
  const about = isExact ? '' : 'about ';
  const extreme = (dollars: Extreme): string | false =>
    dollars !== null && (dollars === 'unbounded' ? dollars : about + fixed(dollars));
  const levels = breakEvens.map((level) => fixed(level)).join(', ');
  const paid = `${cost < 0 ? 'a credit' : 'a cost'} of ${fixed(Math.abs(cost))}`;
  return [
    `Profit ${expiry ? `on ${expiry}` : 'today'}, in dollars, after ${paid}`,
    ...labelled([
      ['break-even', levels ? `${underlying} at ${about}${levels}` : 'none'],
      ['largest gain', extreme(payoff.largestGain)],
      ['largest loss', extreme(payoff.largestLoss)],
      [
        'chance of profit',
        chanceOfProfit !== null &&
          `${payoff.isChanceApproximate ? `about ${percent(chanceOfProfit, 0)}` : percent(chanceOfProfit)}, as the smile implies`,
      ],
    ]),
    '',
    ...payoffChart(payoff),
  ];
}

function labelled(lines: Labelled[]): string[] {
  return lines.flatMap(([label, text]) => (text ? `  ${label.padEnd(17)}${text}` : []));
}
