import type { ComparedModel, VarianceGap } from '@vixd/records';
import type { VNode } from 'preact';
import { difference, fixed, signed } from '../figures.ts';
import { Table, type Column } from '../parts/table.tsx';

const SIGNALS = {
  'vix-rich': ['VIX rich', 'down'],
  'vix-cheap': ['VIX cheap', 'up'],
  within: ['within', 'muted'],
};

interface VarianceGapsProps {
  gaps: VarianceGap[];
  models: ComparedModel[];
  chosen: ComparedModel;
}

/** How far VIX's variance is from SPX's, what crossing costs, and the chosen model's compromise. */
export function VarianceGaps({ gaps, models, chosen }: VarianceGapsProps): VNode {
  if (gaps.length === 0) return <p class="lacking">SPX’s expiries span no VIX expiry’s 30 days.</p>;
  const levelOf = ({ levels }: VarianceGap): number | null => levels[models.indexOf(chosen)];
  const compromise = (market: string, level: 'vixLevel' | 'spxLevel'): Column<VarianceGap> => ({
    title: `Model − ${market}`,
    hint: `${chosen.title}: its level less ${market}’s. Choose a model that is fitted to SPX`,
    cell: (gap) => signed(difference(levelOf(gap), gap[level])),
  });
  const columns: Column<VarianceGap>[] = [
    { title: 'VIX expiry', class: 'text', cell: ({ expiry }) => expiry },
    {
      title: 'By VIX',
      hint: 'The variance of the next 30 days from VIX’s future and options, in points',
      cell: ({ vixLevel }) => fixed(vixLevel),
    },
    {
      title: 'By SPX',
      class: 'spare',
      hint: 'The same from SPX’s options',
      cell: ({ spxLevel }) => fixed(spxLevel),
    },
    { title: 'Gap', cell: ({ gap }) => signed(gap) },
    {
      title: 'Cost',
      hint: 'Half the spreads in both markets',
      cell: ({ vixCost, spxCost }) => fixed(vixCost + spxCost),
    },
    {
      title: 'Unquoted',
      class: 'spare',
      hint: 'How much of the two levels rests on strikes that have no quote',
      cell: ({ unquoted }) => fixed(unquoted),
    },
    {
      title: 'Signal',
      class: 'text',
      hint: 'Whether the gap is beyond the cost and the unquoted part together',
      cell: ({ signal }) => <span class={SIGNALS[signal][1]}>{SIGNALS[signal][0]}</span>,
    },
    compromise('VIX', 'vixLevel'),
    compromise('SPX', 'spxLevel'),
    {
      title: 'Over bound',
      class: 'spare',
      hint: 'The future less its price under SPX’s local volatility',
      cell: ({ forward, futureBound }) => signed(difference(forward, futureBound)),
    },
  ];
  return (
    <div class="scrolling" tabIndex={0}>
      <div class="model-detail">
        <span>
          Variance of the 30 days after each expiry, in VIX points. Model: <b>{chosen.title}</b>
        </span>
      </div>
      <Table columns={columns} rows={gaps} />
    </div>
  );
}
