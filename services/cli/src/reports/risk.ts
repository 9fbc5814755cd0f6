import { describeUnmatched } from '@vixd/portfolio';
import {
  deltaSize,
  knownFigure,
  type Assessed,
  limitAmount,
  type ExpiryDelta,
  type ExpiryVega,
  type HedgeTrades,
  type LimitUse,
  type OtherHolding,
  type PositionRisk,
  type Profit,
  type Published,
  type Risk,
  type Scenarios,
} from '@vixd/records';
import { fixed, paragraphs, percent, textTable, type Column } from '../text-table.ts';
import { dollars } from './dollars.ts';
import { modelRangeLines } from './model-range.ts';
import { profitCell } from './profit-cell.ts';
import { hedgeLines } from './what-if.ts';

/** A longer list would push the totals off the screen. */
const MOST_POSITIONS = 40;

const DYNAMICS = {
  'sticky-moneyness': 'each smile moves with its future; Black holds volatility fixed',
  'sticky-strike': 'each strike keeps its volatility, as in Black',
};

const EQUITY_COLUMNS: Column<Risk>[] = [
  { title: 'SPX delta/pt', cell: ({ equity }) => dollars(equity?.delta) },
  { title: 'SPX vega/pt', cell: ({ equity }) => dollars(equity?.vega) },
];

const VEGA_COLUMNS: Column<ExpiryVega>[] = [
  {
    title: 'options',
    cell: (rung) => `${rung.root ?? rung.underlying} ${rung.expiry}`,
    align: 'left',
  },
  { title: 'vega/pt', cell: (rung) => dollars(rung.dollarsPerVolPoint) },
  { title: 'weight', cell: (rung) => fixed(rung.weight) },
];

/** The totals first, then where they come from. `parts` are the books of a total. */
export function riskReport(
  risk: Published<'risk:'>,
  parts: readonly Risk[],
  hedges: Assessed<HedgeTrades>,
): string[] {
  const told = risk.unmatchedLimits?.map(describeUnmatched) ?? [];
  const sections = [
    [
      `Risk of ${risk.book} at ${risk.asOf}: ${risk.status}`,
      ...risk.reasons.map((reason) => `  ! ${reason}`),
    ],
    textTable(bookColumns(parts.length > 0, risk.equity !== undefined), [...parts, risk]),
    limitLines(risk),
    profitLines(risk.profit),
    deltaLines(risk),
    vegaLines(risk),
    equityLines(risk),
    scenarioLines(risk.scenarios),
    valueAtRiskLines(risk),
    hedgeLines(hedges, risk.reasons),
    modelRangeLines(risk.modelRange, dollars),
    positionLines(risk.positions, parts.length > 0),
    otherHoldingLines(risk.otherHoldings ?? [], parts.length > 0),
    outsideLines(risk.positions),
    furtherReasonLines(risk),
    risk.notes.filter((note) => !told.includes(note)).map((note) => `Note: ${note}`),
  ];
  return paragraphs(sections);
}

function bookColumns(hasBooks: boolean, hasEquity: boolean): Column<Risk>[] {
  const columns: Column<Risk>[] = [
    { title: 'value', cell: (risk) => dollars(knownFigure(risk, 'value')) },
    { title: 'profit', cell: ({ profit }) => profitCell(profit) },
    { title: 'delta/pt', cell: (risk) => dollars(knownFigure(risk, 'netDelta')) },
    { title: 'gamma/pt', cell: (risk) => dollars(knownFigure(risk, 'gamma')) },
    { title: 'vega/pt', cell: (risk) => dollars(knownFigure(risk, 'vega')) },
    ...(hasEquity ? EQUITY_COLUMNS : []),
    { title: 'theta/day', cell: (risk) => dollars(knownFigure(risk, 'theta')) },
    { title: 'to close', cell: (risk) => dollars(knownFigure(risk, 'thetaToClose')) },
    { title: 'roll/day', cell: (risk) => dollars(knownFigure(risk, 'rollCarry')) },
    { title: 'VaR', cell: (risk) => dollars(risk.valueAtRisk?.loss) },
    { title: 'worst case', cell: (risk) => dollars(risk.scenarios?.worst.profit) },
  ];
  return hasBooks ? [{ title: 'book', cell: (r) => r.book, align: 'left' }, ...columns] : columns;
}

function limitLines(risk: Risk): string[] {
  const { limits: own, premiumLimits = [], marketLimits = [], unmatchedLimits = [] } = risk;
  const amount = ({ figure }: LimitUse, value: number | null): string => limitAmount(figure, value);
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
  const limits = [...own, ...premiumLimits, ...marketLimits];
  const lines = [
    ...(limits.length === 0 ? [] : textTable(columns, limits)),
    ...unmatchedLimits.map((one) => `  ! ${describeUnmatched(one)}`),
  ];
  return lines.length === 0 ? [] : ['Limits', ...lines];
}

function profitLines(profit: Profit | null): string[] {
  if (!profit) return [];
  const { since, fromClose, smilesSince, unmeasured, total, equity, ...parts } = profit;
  const columns = Object.entries({ ...parts, total }).map(([title, amount]) => {
    return { title, cell: () => dollars(amount) };
  });
  const start = fromClose === false ? `${since}, NOT the previous close` : `the close, ${since}`;
  const heading = since ? `Profit since ${start}` : "Profit from the positions' own prices";
  const share =
    equity === undefined ? [] : [`  Of the total, the S&P 500's positions made ${dollars(equity)}`];
  return [heading, ...textTable(columns, [profit]), ...share];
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

function vegaLines({ vegaByExpiry, vegaByUnderlying = [], weightedVega }: Risk): string[] {
  if (vegaByExpiry.length === 0) return [];
  const each = vegaByUnderlying.map(
    (one) => `${one.underlying} ${dollars(one.dollarsPerVolPoint)}`,
  );
  const heading = `Vega: ${each.join(', ')}; together ${dollars(weightedVega)}, weighted by maturity and leverage`;
  return [heading, ...textTable(VEGA_COLUMNS, vegaByExpiry)];
}

function equityLines({ equity }: Risk): string[] {
  if (!equity) return [];
  const { level, delta, contracts, gamma, vega, weightedVega, vegaByExpiry, link } = equity;
  const lines = [
    `S&P 500 at ${fixed(level)} (in none of the deltas and vegas above)`,
    `  Delta ${dollars(delta)} a point, as ${dollars(equity.dollars)} of the index or ${fixed(contracts, 1)} ES; gamma ${fixed(gamma)}`,
  ];
  if (link) {
    lines.push(
      `  It moves ${percent(1.1 ** link.slope - 1, 1)} when the 30-day future rises 10%, give or take ${percent(link.residual, 2)} a day, by ${link.description}`,
    );
  }
  if (vegaByExpiry.length === 0) return lines;
  const heading = `  Vega ${dollars(vega)}, or ${dollars(weightedVega)} weighted by maturity`;
  return [...lines, heading, ...textTable(VEGA_COLUMNS, vegaByExpiry)];
}

function scenarioLines(scenarios: Scenarios | null): string[] {
  if (!scenarios) return [];
  const { curveMoves, volMoves, equityMoves, profits } = scenarios.grid;
  const signed = (move: number, digits = 0): string =>
    `${move > 0 ? '+' : ''}${percent(move, digits)}`;
  const equity = <Row>(moveOf: (row: Row) => number | undefined): Column<Row>[] =>
    equityMoves ? [{ title: 'S&P 500', cell: (row) => signed(moveOf(row) ?? 0, 1) }] : [];
  const grid: Column<number>[] = [
    { title: '30-day future', cell: (row) => signed(curveMoves[row]) },
    ...equity((row: number) => equityMoves?.[row]),
    ...volMoves.map((move, column) => ({
      title: `vol ${signed(move)}`,
      cell: (row: number) => dollars(profits[row][column]),
    })),
  ];
  const named: Column<Scenarios['named'][number]>[] = [
    { title: 'scenario', cell: ({ name }) => name, align: 'left' },
    { title: '30-day future', cell: ({ curveMove }) => signed(curveMove) },
    ...equity(({ equityMove }: Scenarios['named'][number]) => equityMove),
    { title: 'vol', cell: ({ volMove }) => signed(volMove) },
    { title: 'profit', cell: ({ profit }) => dollars(profit) },
  ];
  const rows = [...curveMoves.keys()];
  return ['Scenarios', ...textTable(grid, rows), '', ...textTable(named, scenarios.named)];
}

function valueAtRiskLines({ valueAtRisk }: Risk): string[] {
  if (!valueAtRisk) return [];
  const { confidence, method, description, loss, expectedShortfall, tradingDays = 1 } = valueAtRisk;
  const length =
    Math.abs(tradingDays - 1) < 0.05
      ? ''
      : `, for a day with ${fixed(tradingDays)} times a weekday's variance`;
  return [
    `One-day value at risk at ${+(100 * confidence).toFixed(1)}%, ${method}${length}`,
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
  if (positions.some(({ equityDelta }) => equityDelta !== undefined)) {
    columns.push(
      { title: 'SPX delta', cell: ({ equityDelta }) => dollars(equityDelta) },
      { title: 'SPX vega', cell: ({ equityVega }) => dollars(equityVega) },
    );
  }
  if (hasBooks) columns.unshift({ title: 'book', cell: ({ book }) => book, align: 'left' });
  if (positions.length <= MOST_POSITIONS) return ['Positions', ...textTable(columns, positions)];
  const weight = (row: PositionRisk): number =>
    row.price === null ? Number.MAX_VALUE : deltaSize(row);
  const shown = positions.toSorted((a, b) => weight(b) - weight(a)).slice(0, MOST_POSITIONS);
  const heading = `Positions: the ${MOST_POSITIONS} of ${positions.length} with no price or the most delta; --csv lists all`;
  return [heading, ...textTable(columns, shown)];
}

function otherHoldingLines(holdings: OtherHolding[], hasBooks: boolean): string[] {
  const columns: Column<OtherHolding>[] = [
    { title: 'holding', cell: ({ symbol }) => symbol, align: 'left' },
    { title: 'quantity', cell: ({ quantity }) => quantity.toLocaleString('en-US') },
    { title: "file's value", cell: ({ value }) => dollars(value) },
  ];
  if (hasBooks) columns.unshift({ title: 'book', cell: ({ book }) => book, align: 'left' });
  const lines = textTable(columns, holdings.slice(0, MOST_POSITIONS));
  const hidden = holdings.length - MOST_POSITIONS;
  if (hidden > 0) lines.push(`  --json lists ${hidden} more.`);
  return holdings.length === 0 ? [] : ["Outside vixd's markets", ...lines];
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
