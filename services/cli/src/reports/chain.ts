import type { Assessed, ChainQuote, EdgeRanking, JudgedQuote, OptionChain } from '@vixd/records';
import { fixed, textTable, type Column } from '../text-table.ts';

const points = (vol: number | null): string => fixed(vol === null ? null : 100 * vol, 1);

const MARKET: Column<JudgedQuote>[] = [
  { title: 'bid', cell: ({ bid }) => fixed(bid) },
  { title: 'ask', cell: ({ ask }) => fixed(ask) },
];
const EDGE: Column<JudgedQuote>[] = [
  { title: 'left out', cell: ({ leftOutPrice }) => fixed(leftOutPrice, 3) },
  { title: '±', cell: ({ leftOutError }) => fixed(leftOutError, 3) },
  { title: 'edge $', cell: ({ edgeDollars }) => fixed(edgeDollars) },
  { title: 'vol pts', cell: ({ edgeVol }) => points(edgeVol) },
];

export function rankingReport(ranking: Assessed<EdgeRanking>, asOf: string): string[] {
  const { status, reasons, counts, quotes } = ranking;
  const { quoted, judged, found, ok, amongStale } = counts;
  const listed = found > quotes.length ? ` The first ${quotes.length} follow.` : '';
  return [
    `Rich and cheap at ${asOf}: ${status}`,
    ...reasons.map((reason) => `  ! ${reason}`),
    `  Of ${quoted} quotes, ${judged} can be priced from the other strikes of their expiry.`,
    found === 0
      ? '  None has an edge beyond the error of that price.'
      : `  With an edge beyond the error of that price: ${found}, of which ${ok} ok.${listed}`,
    ...(ok < found
      ? ['  A fresh mistake looks like a stale quote, so check any marked ? before you trade.']
      : []),
    ...(amongStale > 0 ? [`  Among many stale quotes, and so ranked lower: ${amongStale}.`] : []),
    ...(found === 0
      ? []
      : tableOf(quotes, [
          { title: 'option', cell: ({ instrument }) => instrument, align: 'left' },
          ...MARKET,
          ...EDGE,
          { title: 'x error', cell: ({ errorBars }) => fixed(errorBars, 1) },
        ])),
  ];
}

export function chainReport(chain: Assessed<OptionChain>): string[] {
  const { root, expiry, t, forward, asOf, status, reasons, quotes } = chain;
  const [{ equityDelta, shareDelta }] = quotes;
  const risks: [title: string, field: keyof ChainQuote, digits: number][] =
    equityDelta === undefined
      ? [
          ['delta', 'delta', 1],
          ['gamma', 'gamma', 2],
          ['vega', 'vega', 2],
        ]
      : [
          ['SPX delta', 'equityDelta', 1],
          ['gamma', 'equityGamma', 3],
          ['vega', 'equityVega', 1],
        ];
  if (shareDelta !== undefined) risks.unshift(['shares', 'shareDelta', 0]);
  risks.push(['theta', 'theta', 2]);
  return [
    `${root} ${expiry} at ${asOf}: ${status}, ${fixed(365 * t, 1)} days, forward ${fixed(forward)}`,
    ...reasons.map((reason) => `  ! ${reason}`),
    ...tableOf<ChainQuote>(quotes, [
      { title: 'option', cell: ({ strike, right }) => `${strike}${right}` },
      ...MARKET,
      { title: 'model', cell: ({ model }) => fixed(model, 3) },
      { title: 'vol', cell: ({ modelVol }) => points(modelVol) },
      { title: '±', cell: ({ volError }) => points(volError) },
      ...risks.map(([title, field, digits]) => ({
        title,
        cell: (quote: ChainQuote) => fixed(quote[field] as number | null, digits),
      })),
      ...EDGE,
    ]),
    '  Sensitivities and edge are in dollars for one contract.',
  ];
}

/** Ends each row with its action, and sets the reasons to doubt one under the table. */
function tableOf<Quote extends JudgedQuote>(quotes: Quote[], columns: Column<Quote>[]): string[] {
  const doubted = quotes.filter(({ action, status }) => action && status !== 'ok');
  const doubts = [...new Set(doubted.map(({ reason }) => reason))];
  const cell = ({ action, status, reason }: Quote): string =>
    action && status !== 'ok'
      ? `${action}? ${status} [${doubts.indexOf(reason) + 1}]`
      : (action ?? '');
  return [
    ...textTable([...columns, { title: 'action', cell, align: 'left' }], quotes),
    ...doubts.map((reason, place) => `  [${place + 1}] ${reason}`),
  ];
}
