import { describeUnmatched } from '@vixd/portfolio';
import {
  knownFigure,
  type ExpiryDelta,
  type LimitUse,
  type PositionRisk,
  type Profit,
  type Published,
  type Risk,
  type Scenarios,
} from '@vixd/records';
import { fixed, percent, textTable, type Column } from '../text-table.ts';
import { dollars } from './dollars.ts';
import { profitCell } from './profit-cell.ts';

/** A longer list would push the totals off the screen. */
const MOST_POSITIONS = 40;

const DYNAMICS = {
  'sticky-moneyness': 'each smile moves with its future; Black holds volatility fixed',
  'sticky-strike': 'each strike keeps its volatility, as in Black',
};

/** The totals first, then where they come from. `parts` are the books of a total. */
export function riskReport(risk: Published<'risk:'>, parts: readonly Risk[]): string[] {
  const told = risk.unmatchedLimits?.map(describeUnmatched) ?? [];
  const sections = [
    [
      `Risk of ${risk.book} at ${risk.asOf}: ${risk.status}`,
      ...risk.reasons.map((reason) => `  ! ${reason}`),
    ],
    textTable(bookColumns(parts.length > 0), [...parts, risk]),
    limitLines(risk),
    profitLines(risk.profit),
    deltaLines(risk),
    vegaLines(risk),
    scenarioLines(risk.scenarios),
    valueAtRiskLines(risk),
    positionLines(risk.positions, parts.length > 0),
    outsideLines(risk.positions),
    furtherReasonLines(risk),
    risk.notes.filter((note) => !told.includes(note)).map((note) => `Note: ${note}`),
  ];
  return sections
    .filter((lines) => lines.length > 0)
    .flatMap((lines, i) => (i ? ['', ...lines] : lines));
}

function bookColumns(hasBooks: boolean): Column<Risk>[] {
  const columns: Column<Risk>[] = [
    { title: 'value', cell: (risk) => dollars(knownFigure(risk, 'value')) },
    { title: 'profit', cell: ({ profit }) => profitCell(profit) },
    { title: 'delta/pt', cell: (risk) => dollars(knownFigure(risk, 'netDelta')) },
    { title: 'gamma/pt', cell: (risk) => dollars(knownFigure(risk, 'gamma')) },
    { title: 'vega/pt', cell: (risk) => dollars(knownFigure(risk, 'vega')) },
    { title: 'theta/day', cell: (risk) => dollars(knownFigure(risk, 'theta')) },
    { title: 'roll/day', cell: (risk) => dollars(knownFigure(risk, 'rollCarry')) },
    { title: 'VaR', cell: (risk) => dollars(risk.valueAtRisk?.loss) },
    { title: 'worst case', cell: (risk) => dollars(risk.scenarios?.worst.profit) },
  ];
  return hasBooks ? [{ title: 'book', cell: (r) => r.book, align: 'left' }, ...columns] : columns;
}

function limitLines({ limits: own, premiumLimits = [], unmatchedLimits = [] }: Risk): string[] {
  const amount = ({ figure }: LimitUse, value: number | null): string =>
    figure === 'premium' ? percent(value, 2) : dollars(value);
  const stateOf = ({ breached, unknown }: LimitUse): string =>
    breached ? 'BREACHED' : unknown === undefined ? '' : `UNKNOWN: ${unknown}`;
  const columns: Column<LimitUse>[] = [
    { title: 'limit', cell: ({ limit }) => limit, align: 'left' },
    { title: 'on', cell: ({ subject }) => subject, align: 'left' },
    { title: 'min', cell: (use) => amount(use, use.min) },
    { title: 'now', cell: (use) => amount(use, use.value) },
    { title: 'max', cell: (use) => amount(use, use.max) },
    { title: '', cell: stateOf, align: 'left' },
  ];
  const limits = [...own, ...premiumLimits];
  const lines = [
    ...(limits.length === 0 ? [] : textTable(columns, limits)),
    ...unmatchedLimits.map((one) => `  ! ${describeUnmatched(one)}`),
  ];
  return lines.length === 0 ? [] : ['Limits', ...lines];
}

function profitLines(profit: Profit | null): string[] {
  if (!profit) return [];
  const { since, fromClose, smilesSince, unmeasured, total, ...parts } = profit;
  const columns = Object.entries({ ...parts, total }).map(([title, amount]) => {
    return { title, cell: () => dollars(amount) };
  });
  const start = fromClose === false ? `${since}, NOT the previous close` : `the close, ${since}`;
  const heading = since ? `Profit since ${start}` : "Profit from the positions' own prices";
  return [heading, ...textTable(columns, [profit])];
}

function deltaLines(risk: Risk): string[] {
  const { delta, hedges, products, smileDynamics, volResponse = 0 } = risk;
  const trade = (quantity: number, contract: string): string[] =>
    quantity === 0 ? [] : [`${quantity > 0 ? 'buy' : 'sell'} ${Math.abs(quantity)} ${contract}`];
  const hedgeAt = ({ expiry }: ExpiryDelta): string => {
    const { contracts = 0, minis = 0 } = hedges.find((hedge) => hedge.expiry === expiry) ?? {};
    return [...trade(contracts, 'VX'), ...trade(minis, 'VXM')].join(', ');
  };
  const columns: Column<ExpiryDelta>[] = [
    { title: 'expiry', cell: ({ expiry }) => expiry, align: 'left' },
    { title: 'future', cell: ({ forward }) => fixed(forward) },
    { title: 'delta/pt', cell: ({ dollarsPerPoint }) => dollars(dollarsPerPoint) },
    { title: 'Black', cell: ({ blackDollarsPerPoint }) => dollars(blackDollarsPerPoint) },
    { title: 'contracts', cell: ({ contracts }) => fixed(contracts, 1).replace(/^-0\.0$/, '0.0') },
    { title: 'gamma/pt', cell: ({ gamma }) => dollars(gamma) },
    { title: 'Black', cell: ({ blackGamma }) => dollars(blackGamma) },
    { title: 'to flatten', cell: hedgeAt, align: 'left' },
  ];
  const held = delta.filter((rung) => Math.abs(rung.dollarsPerPoint) + Math.abs(rung.gamma) >= 0.5);
  const productLines = products.map(
    ({ symbol, shares, dollars: amount, lookedThrough }) =>
      `  ${lookedThrough ? 'Includes' : 'LEAVES OUT'} ${symbol}: ${dollars(shares)} shares of delta, worth ${dollars(amount)}`,
  );
  const none = knownFigure(risk, 'netDelta') === null ? '  Unknown.' : '  None.';
  const response = volResponse === 0 ? '' : `; volatility responds by ${volResponse}`;
  const table = held.length === 0 ? [none] : textTable(columns, held);
  return [`Delta (${DYNAMICS[smileDynamics]}${response})`, ...table, ...productLines];
}

function vegaLines({ vegaByExpiry, vega, weightedVega }: Risk): string[] {
  const columns: Column<Risk['vegaByExpiry'][number]>[] = [
    { title: 'options', cell: (rung) => `${rung.underlying} ${rung.expiry}`, align: 'left' },
    { title: 'vega/pt', cell: (rung) => dollars(rung.dollarsPerVolPoint) },
    { title: 'weight', cell: (rung) => fixed(rung.weight) },
  ];
  const heading = `Vega: ${dollars(vega)}, or ${dollars(weightedVega)} weighted by maturity`;
  return vegaByExpiry.length === 0 ? [] : [heading, ...textTable(columns, vegaByExpiry)];
}

function scenarioLines(scenarios: Scenarios | null): string[] {
  if (!scenarios) return [];
  const { curveMoves, volMoves, profits } = scenarios.grid;
  const signed = (move: number): string => `${move > 0 ? '+' : ''}${percent(move, 0)}`;
  const grid: Column<number>[] = [
    { title: '30-day future', cell: (row) => signed(curveMoves[row]) },
    ...volMoves.map((move, column) => ({
      title: `vol ${signed(move)}`,
      cell: (row: number) => dollars(profits[row][column]),
    })),
  ];
  const named: Column<Scenarios['named'][number]>[] = [
    { title: 'scenario', cell: ({ name }) => name, align: 'left' },
    { title: '30-day future', cell: ({ curveMove }) => signed(curveMove) },
    { title: 'vol', cell: ({ volMove }) => signed(volMove) },
    { title: 'profit', cell: ({ profit }) => dollars(profit) },
  ];
  const rows = [...curveMoves.keys()];
  return ['Scenarios', ...textTable(grid, rows), '', ...textTable(named, scenarios.named)];
}

function valueAtRiskLines({ valueAtRisk }: Risk): string[] {
  if (!valueAtRisk) return [];
  const { confidence, method, description, loss, expectedShortfall } = valueAtRisk;
  return [
    `One-day value at risk at ${+(100 * confidence).toFixed(1)}%, ${method}`,
    `  ${dollars(loss)}, and expected shortfall ${dollars(expectedShortfall)}, over ${description}`,
  ];
}

function positionLines(positions: PositionRisk[], hasBooks: boolean): string[] {
  const columns: Column<PositionRisk>[] = [
    { title: 'position', cell: nameOf, align: 'left' },
    { title: 'quantity', cell: ({ quantity }) => quantity.toLocaleString('en-US') },
    { title: 'price', cell: ({ price }) => (price === null ? 'UNPRICED' : fixed(price, 3)) },
    { title: 'bid', cell: ({ bid }) => fixed(bid) },
    { title: 'ask', cell: ({ ask }) => fixed(ask) },
    { title: 'vol', cell: ({ vol }) => percent(vol, 0) },
    ...(['value', 'profit', 'delta', 'gamma', 'vega', 'theta'] as const).map((title) => {
      return { title, cell: (one: PositionRisk) => dollars(one[title]) };
    }),
  ];
  if (hasBooks) columns.unshift({ title: 'book', cell: ({ book }) => book, align: 'left' });
  if (positions.length <= MOST_POSITIONS) return ['Positions', ...textTable(columns, positions)];
  const weight = ({ price, delta }: PositionRisk): number =>
    price === null ? Number.MAX_VALUE : Math.abs(delta ?? 0);
  const shown = positions.toSorted((a, b) => weight(b) - weight(a)).slice(0, MOST_POSITIONS);
  const heading = `Positions: the ${MOST_POSITIONS} of ${positions.length} with no price or the most delta; --csv lists all`;
  return [heading, ...textTable(columns, shown)];
}

function nameOf({ description, symbol, expired, price }: PositionRisk): string {
  return `${description ?? symbol}${expired && price !== null ? ' (expired)' : ''}`;
}

/** Marks that are far outside their quotes are among the reasons already. */
function outsideLines(positions: PositionRisk[]): string[] {
  const lines = positions.flatMap(({ symbol, outside, reason }) =>
    outside === undefined || outside === reason ? [] : `  ${symbol}: ${outside}.`,
  );
  const hidden = lines.splice(MOST_POSITIONS).length;
  if (hidden > 0) lines.push(`  --csv lists ${hidden} more.`);
  return lines.length === 0 ? [] : ['Just outside their quotes', ...lines];
}

/** The record's own reasons stop at a few, and the table of positions has no room for them. */
function furtherReasonLines({ positions, reasons }: Published<'risk:'>): string[] {
  const lines = positions.flatMap(({ symbol, reason }) => {
    const clause = reason?.replace(/\.$/, '');
    const isTold = clause === undefined || reasons.some((told) => told.endsWith(`: ${clause}.`));
    return isTold ? [] : [`  ! ${symbol}: ${clause}.`];
  });
  const hidden = lines.splice(MOST_POSITIONS).length;
  if (hidden > 0) lines.push(`  --csv lists ${hidden} more.`);
  return lines.length === 0 ? [] : ['Further reasons', ...lines];
}
