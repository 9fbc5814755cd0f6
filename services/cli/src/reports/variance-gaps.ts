import type { Models, VarianceGap, VarianceOptions } from '@vixd/records';
import { fixed, textTable, type Column } from '../text-table.ts';

const SIGNALS = { 'vix-rich': 'rich', 'vix-cheap': 'cheap', within: 'within' };

const GAP_COLUMNS: Column<VarianceGap>[] = [
  { title: 'VIX expiry', align: 'left', cell: ({ expiry }) => expiry },
  { title: 'future', cell: ({ forward }) => fixed(forward) },
  { title: 'bound', cell: ({ futureBound }) => fixed(futureBound) },
  { title: 'by VIX', cell: ({ vixLevel }) => fixed(vixLevel) },
  { title: 'by SPX', cell: ({ spxLevel }) => fixed(spxLevel) },
  { title: 'gap', cell: ({ gap }) => fixed(gap) },
  { title: 'VIX cost', cell: ({ vixCost }) => fixed(vixCost) },
  { title: 'SPX cost', cell: ({ spxCost }) => fixed(spxCost) },
  { title: 'unquoted', cell: ({ unquoted }) => fixed(unquoted) },
  { title: 'VIX is', align: 'left', cell: ({ signal }) => SIGNALS[signal] },
];

/** Where the two markets disagree on variance, what each model makes of that, and options on it. */
export function varianceGapLines({ models, SPX }: Models): string[] {
  if (!SPX) return [];
  const compromises = models.flatMap((model, index): Column<VarianceGap>[] => {
    const cell = ({ levels, vixLevel }: VarianceGap): string => {
      const level = levels[index];
      return fixed(level === null ? null : level - vixLevel);
    };
    return model.SPX ? [{ title: String(index + 1), cell }] : [];
  });
  const gaps = [
    'Variance of the 30 days after each VIX expiry, in VIX points',
    ...textTable(GAP_COLUMNS, SPX.gaps),
    '',
    "Each model's compromise: its level less VIX's, beside SPX's less VIX's",
    ...textTable(
      [GAP_COLUMNS[0], { title: 'SPX', cell: ({ gap }) => fixed(-gap) }, ...compromises],
      SPX.gaps,
    ),
  ];
  return [
    '',
    ...(SPX.gaps.length > 0 ? gaps : ["SPX's expiries span the 30 days of no VIX expiry."]),
    ...varianceOptionLines(SPX.varianceOptions),
  ];
}

function varianceOptionLines(terms: VarianceOptions[]): string[] {
  if (terms.length === 0) return [];
  const columns: Column<VarianceOptions>[] = [
    { title: 'SPX expiry', align: 'left', cell: ({ expiry }) => expiry },
    { title: 'variance swap', cell: ({ varianceSwap }) => fixed(100 * varianceSwap) },
    { title: 'volatility swap', cell: ({ volatilitySwap }) => fixed(100 * volatilitySwap) },
    ...terms[0].options.map(({ strike }, i) => ({
      title: `${fixed((100 * strike) / terms[0].varianceSwap, 0)}% call`,
      cell: ({ options }: VarianceOptions) => fixed(1e4 * options[i].call, 1),
    })),
  ];
  return [
    '',
    "Calls on SPX's realised variance, in squared points, by strike over the variance swap",
    ...textTable(columns, terms),
  ];
}
