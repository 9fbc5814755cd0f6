import type { Analytics, Arbitrage, ArbitrageLeg, Assessed } from '@vixd/records';
import type { EventMove, SmileMeasures } from '@vixd/records';
import { fixed, percent, textTable, type Column } from '../text-table.ts';
import { nearestTo } from './surfaces.ts';
import { bySymbol } from './underlyings.ts';

const SHOWN_ARBITRAGES = 3;
const SHOWN_EVENTS = 4;
const SWAP_DAYS = [30, 90, 180, 365];
/** A swap is marked if more than this share of it rests on strikes beyond the quoted ones. */
const MOSTLY_QUOTED = 0.1;

/** The headline measures, a line for each VIX expiry, swaps, event moves and the best arbitrages. */
export function analyticsReport(record: Assessed<Analytics>): string[] {
  if (record.status === 'unavailable') return [];
  const { VIX } = record.smiles;
  return [
    `Measures${headline(record)}`,
    ...(VIX.length === 0 ? [] : textTable(columnsOf(record), VIX)),
    ...describeSwaps(record),
    ...describeEvents(record),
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

/** For each underlying, the expiry nearest each usual tenor, if one is close to it. */
function describeSwaps({ smiles, fittedApart }: Analytics): string[] {
  const underlyings = bySymbol(Object.entries(smiles)).filter(([, all]) =>
    all.some(({ swaps }) => swaps),
  );
  if (underlyings.length === 0) return [];
  const cellOf = (days: number, all: SmileMeasures[]): string => {
    const { t, swaps } =
      nearestTo(
        days,
        all.filter((smile) => smile.swaps),
      ) ?? {};
    if (!t || !swaps || Math.abs(Math.log((365 * t) / days)) > Math.log(1.4)) return '';
    const mark = swaps.extrapolated > MOSTLY_QUOTED ? '~' : '';
    return `${mark}${fixed(100 * swaps.varianceSwap, 1)}/${fixed(100 * swaps.volatilitySwap, 1)} ${fixed(365 * t, 0)}d`;
  };
  const columns = SWAP_DAYS.filter((days) => underlyings.some(([, all]) => cellOf(days, all)));
  if (columns.length === 0) return [];
  const table = textTable<(typeof underlyings)[number]>(
    [
      { title: 'swaps', cell: ([symbol]) => symbol, align: 'left' },
      ...columns.map((days) => ({
        title: `near ${days}d`,
        cell: ([, all]: [string, SmileMeasures[]]) => cellOf(days, all),
      })),
      {
        title: '',
        cell: ([symbol]) => fittedApart?.[symbol]?.status.replace('ok', '') ?? '',
        align: 'left',
      },
    ],
    underlyings,
  );
  const doubt = table.some((line) => line.includes('~')) ? ' ~ is partly extrapolated.' : '';
  return ['', ...table, `  Variance swap/volatility swap, in vol points.${doubt}`, ''];
}

/** The next few events. One that the quotes cannot tell from an ordinary day shows its upper bound. */
function describeEvents({ eventMoves = [] }: Analytics): string[] {
  const nameOf = ({ name, at }: EventMove): string => `${name} ${at.slice(5, 10)}`;
  const events = [...new Set(eventMoves.toSorted((a, b) => a.at.localeCompare(b.at)).map(nameOf))];
  if (events.length === 0) return [];
  const cellOf = (event: string, symbol: string): string => {
    const found = eventMoves.find((each) => each.symbol === symbol && nameOf(each) === event);
    if (!found?.move) return found?.high ? `under ${percent(found.high)}` : '-';
    return `${percent(found.move, 2)}${found.reason ? ' shared' : ''}`;
  };
  const symbols = bySymbol([...new Map(eventMoves.map(({ symbol }) => [symbol, symbol]))]);
  const later = events.length - SHOWN_EVENTS;
  return [
    ...textTable<string>(
      [
        { title: 'event moves', cell: (symbol) => symbol, align: 'left' },
        ...events
          .slice(0, SHOWN_EVENTS)
          .map((title) => ({ title, cell: (symbol: string) => cellOf(title, symbol) })),
      ],
      symbols.map(([symbol]) => symbol),
    ),
    ...(later > 0 ? [`  ... and ${later} more. --csv has them all.`] : []),
    '',
  ];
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
