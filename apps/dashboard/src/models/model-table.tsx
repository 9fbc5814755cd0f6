import type { ComparedModel, ModelScore } from '@vixd/records';
import type { VNode } from 'preact';
import { Swatch } from '../charts/legend.tsx';
import { fixed, milliseconds, NO_FIGURE, percent, plain } from '../figures.ts';
import { Remarks } from '../parts/panel.tsx';
import { Table, type Column } from '../parts/table.tsx';
import { daysAway } from '../times.ts';
import { modelColour } from './model-smiles.ts';

const QUALITY_TONES = { good: 'up', fair: '', poor: 'reason', failed: 'down' };

interface ModelTableProps {
  models: ComparedModel[];
  chosen: ComparedModel;
  onChoose: (name: string) => void;
}

export function ModelTable({ models, chosen, onChoose }: ModelTableProps): VNode {
  const columns: Column<ComparedModel>[] = [
    {
      title: 'Model',
      class: 'text wrapped',
      cell: (model) => (
        <button type="button" aria-pressed={model === chosen} title={model.remarks.join('\n')}>
          <Swatch shape="line" colour={modelColour(models.indexOf(model))} />
          {model.title}
        </button>
      ),
    },
    {
      title: 'Fit to VIX',
      class: 'text',
      cell: ({ quality }) => <span class={QUALITY_TONES[quality]}>{quality}</span>,
    },
    ...scoreColumns('VIX'),
    ...(models.some(({ SPX }) => SPX) ? scoreColumns('SPX').slice(1) : []),
    ...scoreColumns('VXX'),
    { title: 'In range', class: 'spare', cell: ({ inRange }) => (inRange ? 'yes' : 'no') },
    { title: 'Fit time', class: 'spare', cell: ({ fitMs }) => milliseconds(fitMs) },
  ];
  const fitsBadly = chosen.quality === 'poor' || chosen.quality === 'failed';
  return (
    <div class="scrolling" tabIndex={0}>
      <Table
        columns={columns}
        rows={models}
        rowClass={(model) => (model === chosen ? 'chosen' : '')}
        onChoose={({ name }) => onChoose(name)}
      />
      <div class="model-detail">
        <b>{chosen.title}</b>
        <dl>
          {Object.entries(chosen.parameters).map(([name, value]) => (
            <div>
              <dt>{name}</dt>
              <dd>{plain(value, 3)}</dd>
            </div>
          ))}
        </dl>
        {!chosen.VXX && <EtpVols model={chosen} />}
        <Remarks
          reasons={fitsBadly ? chosen.remarks : []}
          notes={fitsBadly ? [] : chosen.remarks}
        />
      </div>
    </div>
  );
}

/** With no VXX options to compare with, the prediction still stands. */
function EtpVols({ model }: { model: ComparedModel }): VNode | null {
  const vols = model.noteVols.map(({ t, atmVol }) => `${percent(atmVol)} at ${daysAway(t)}`);
  return vols.length > 0 ? <p>It predicts VXX at the money: {vols.join(', ')}.</p> : null;
}

function scoreColumns(symbol: 'VIX' | 'VXX' | 'SPX'): Column<ComparedModel>[] {
  const ofScore =
    (text: (score: ModelScore) => string) =>
    ({ [symbol]: score }: ComparedModel): string =>
      score ? text(score) : NO_FIGURE;
  return [
    {
      title: `${symbol} inside`,
      class: 'spare',
      hint: 'Quotes that the model prices between bid and ask',
      cell: ofScore(({ inside, quotes }) => `${inside}/${quotes}`),
    },
    {
      title: `${symbol} error`,
      hint: 'Mean distance from the mid, in vol points',
      cell: ofScore(({ meanVolError }) => fixed(100 * meanVolError)),
    },
  ];
}
