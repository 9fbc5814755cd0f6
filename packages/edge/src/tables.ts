import type { ChainQuote, EdgeRanking, OptionChain } from '@vixd/records';

/** The same columns whatever the rows, so that a spreadsheet's formulas keep their meaning. */
export interface Table {
  header: readonly string[];
  rows: Record<string, unknown>[];
}

type Field = keyof ChainQuote | keyof OptionChain;

const QUOTE: Field[] = [
  ...(['instrument', 'symbol', 'root', 'expiry', 'strike', 'right', 'bid', 'ask'] as const),
  ...(['model', 'modelVol', 'volError', 'leftOutPrice', 'leftOutVol', 'leftOutError'] as const),
  ...(['edge', 'edgeDollars', 'edgeVol', 'errorBars', 'action', 'isAmongStale'] as const),
];
const RISK: Field[] = [
  ...(['forward', 'delta', 'gamma', 'vega', 'theta', 'shareDelta'] as const),
  ...(['equityDelta', 'equityGamma', 'equityVega'] as const),
];
const STANDING: Field[] = ['asOf', 'origin', 'status', 'reason'];

export function chainTable(chains: readonly OptionChain[]): Table {
  const rows = chains.flatMap(({ symbol, root, expiry, forward, asOf, origin, quotes }) =>
    quotes.map((quote) => ({ symbol, root, expiry, forward, asOf, origin, ...quote })),
  );
  return { header: [...QUOTE, ...RISK, ...STANDING], rows };
}

export function rankingTable({ quotes }: EdgeRanking): Table {
  return { header: [...QUOTE, ...STANDING], rows: quotes.map((quote) => ({ ...quote })) };
}
