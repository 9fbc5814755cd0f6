import type { Analytics, Arbitrage, ArbitrageLeg, Assessed, SmileMeasures } from '@vixd/records';
import { fixed, percent, textTable, type Column } from '../text-table.ts';

const SHOWN_ARBITRAGES = 3;

/** The headline measures, a line for each VIX expiry, and the best arbitrages. */
export function analyticsReport(record: Assessed<Analytics>): string[] {
  if (record.status === 'unavailable') return [];
  const { VIX } = record.smiles;
  return [
    `Measures${headline(record)}`,
    ...(VIX.length === 0 ? [] : textTable(columnsOf(record), VIX)),
    ...describeArbitrages(record),
    ...record.reasons.map((reason) => `  ! ${reason}`),
  ];
}

function headline({ vvix, vix, contango, future30 }: Analytics): string {
  const figures = [
    vvix !== null && `VVIX ${fixed(vvix)}`,
    vix !== null && `VIX from SPX ${fixed(vix)}`,
    contango !== null && `contango ${percent(contango)}`,
    future30 !== null && `30-day future ${fixed(future30)}`,
  ].filter(Boolean);
  return figures.length === 0 ? '' : `: ${figures.join(', ')}`;
}

function columnsOf({ vvixTerms, forwardVariances }: Analytics): Column<SmileMeasures>[] {
  const at = <T extends { expiry: string }>(rows: T[], { expiry }: SmileMeasures): T | undefined =>
    rows.find((row) => row.expiry === expiry);
  const columns: Column<SmileMeasures>[] = [
    { title: 'VIX expiry', cell: ({ expiry }) => expiry, align: 'left' },
    { title: 'VVIX', cell: (row) => fixed(at(vvixTerms, row)?.level, 1) },
    { title: 'skew', cell: ({ skew }) => fixed(skew) },
    { title: '25d call-put', cell: ({ riskReversal }) => percent(riskReversal) },
    { title: 'forward vol', cell: (row) => fixed(at(forwardVariances, row)?.level) },
    { title: 'convexity', cell: (row) => fixed(at(forwardVariances, row)?.convexity) },
  ];
  if (forwardVariances.some(({ gap }) => gap !== null)) {
    columns.push({ title: 'over SPX', cell: (row) => fixed(at(forwardVariances, row)?.gap) });
  }
  return columns;
}

function describeArbitrages({ arbitrages, arbitrageCount, smiles }: Analytics): string[] {
  if (arbitrageCount === 0) {
    const hasOptions = Object.values(smiles).some((measures) => measures.length > 0);
    return hasOptions ? ['  No arbitrage at the bid and ask.'] : [];
  }
  const shown = arbitrages.slice(0, SHOWN_ARBITRAGES);
  const more = arbitrageCount > shown.length ? `, of which the first ${shown.length}` : '';
  return [
    `  Arbitrages at the bid and ask, if the quotes are live: ${arbitrageCount}${more}`,
    ...shown.map(describeArbitrage),
  ];
}

function describeArbitrage({
  symbol,
  kind,
  expiry,
  profit,
  legs,
  meanReversion,
}: Arbitrage): string {
  const trades = legs.map((leg) => describeLeg(leg, expiry)).join(', ');
  const condition = meanReversion === null ? '' : ` if k is ${fixed(meanReversion, 1)}`;
  return `    ${symbol} ${expiry} ${kind} earns ${fixed(profit, 3)}${condition}: ${trades}`;
}

function describeLeg(leg: ArbitrageLeg, lastExpiry: string): string {
  const { instrument, expiry, strike, right, quantity, price } = leg;
  const size = `${quantity > 0 ? '+' : ''}${Number(quantity.toFixed(2))}`;
  const name = { option: `${strike}${right}`, future: 'future', etp: 'note' }[instrument];
  const date = expiry === null || expiry === lastExpiry ? '' : ` ${expiry}`;
  return `${size}${date} ${name} at ${fixed(price)}`;
}
