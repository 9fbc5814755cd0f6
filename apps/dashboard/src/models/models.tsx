import type { ComparedModel, Published } from '@vixd/records';
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { Chart } from '../charts/chart.tsx';
import { Legend } from '../charts/legend.tsx';
import { ExpiryTabs, sliceFor } from '../parts/expiry-tabs.tsx';
import { Panel } from '../parts/panel.tsx';
import { Tabs } from '../parts/tabs.tsx';
import { clockOf } from '../times.ts';
import { modelColour, modelSmiles, type ComparedSlice } from './model-smiles.ts';
import { ModelTable } from './model-table.tsx';

const MARKETS = [
  { value: 'VXX', label: 'VXX, predicted' },
  { value: 'VIX', label: 'VIX, fitted' },
] as const;

/** How much of a price is the model: several fits to VIX, and the VXX smile that each implies. */
export function ModelsPanel({
  models: record,
}: {
  models: Published<'models'> | undefined;
}): VNode {
  const [name, setName] = useState('');
  const [picked, setPicked] = useState<'VIX' | 'VXX'>('VXX');
  const models = record?.models ?? [];
  const chosen = models.find((model) => model.name === name) ?? models.at(0);
  const tabs = MARKETS.filter(({ value }) => record?.[value].slices.length);
  const market = tabs.some(({ value }) => value === picked) ? picked : 'VIX';
  const summary = 'Each model sees VIX options alone. Errors are vol points from the mid';
  return (
    <Panel
      id="models"
      title="Comparison models"
      verdict={record}
      controls={<Tabs label="Market" tabs={tabs} chosen={market} onChoose={setPicked} />}
      summary={record && `${summary} · quotes of ${clockOf(record.asOf)}`}
      lacking="The comparison models have yet to be calibrated."
    >
      {record && chosen && (
        <div class="comparison">
          <ModelTable models={models} chosen={chosen} onChoose={setName} />
          <ModelSmiles
            key={market}
            slices={record[market].slices}
            models={models}
            chosen={chosen}
          />
        </div>
      )}
    </Panel>
  );
}

interface ModelSmilesProps {
  slices: ComparedSlice[];
  models: ComparedModel[];
  chosen: ComparedModel;
}

function ModelSmiles({ slices: all, models, chosen }: ModelSmilesProps): VNode | null {
  const [expiry, setExpiry] = useState('');
  const slices = all.filter(({ quotes }) => quotes.some(({ scored }) => scored));
  const slice = sliceFor(slices, expiry);
  const index = models.indexOf(chosen);
  const plot = useMemo(() => slice && modelSmiles(slice, models, index), [slice, index]);
  if (!slice || !plot) return null;
  const rangeLabel = slice.extrapolated
    ? 'Range of models, extrapolated past the last VIX options'
    : 'Range of models';
  return (
    <div class="model-smiles">
      <ExpiryTabs slices={slices} chosen={slice} onChoose={setExpiry} />
      <Chart plot={plot} title="Each model’s implied volatility by strike" />
      <Legend
        keys={[
          ['bar', 'market', 'Bid–ask'],
          ['line', modelColour(index), chosen.title],
          slice.quotes.some(({ range }) => range) && ['band', 'fit', rangeLabel],
        ]}
      />
    </div>
  );
}
