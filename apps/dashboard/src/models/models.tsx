import type { ComparedModel, Published } from '@vixd/records';
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { Chart } from '../charts/chart.tsx';
import { Legend } from '../charts/legend.tsx';
import { Download } from '../parts/download.tsx';
import { ExpiryTabs, sliceFor } from '../parts/expiry-tabs.tsx';
import { Panel } from '../parts/panel.tsx';
import { Tabs } from '../parts/tabs.tsx';
import { modelColour, modelSmiles, type ComparedSlice } from './model-smiles.ts';
import { ModelTable } from './model-table.tsx';
import { VarianceGaps } from './variance-gaps.tsx';

const VIEWS = [
  { value: 'VXX', label: 'VXX, predicted', isJoint: false },
  { value: 'VIX', label: 'VIX, fitted', isJoint: false },
  { value: 'SPX', label: 'SPX, fitted', isJoint: true },
  { value: 'gaps', label: 'VIX against SPX', isJoint: true },
] as const;
type View = (typeof VIEWS)[number]['value'];

/** How much of a price is the model: several fits to VIX and SPX, and the VXX smile that each implies. */
export function ModelsPanel({
  models: record,
}: {
  models: Published<'models'> | undefined;
}): VNode {
  const [name, setName] = useState('');
  const [picked, setPicked] = useState<View>('VXX');
  const models = record?.models ?? [];
  const tabs = VIEWS.filter(
    ({ value }) => record?.[value === 'gaps' ? 'SPX' : value]?.slices.length,
  );
  const view = tabs.some(({ value }) => value === picked) ? picked : 'VIX';
  const isOfSpx = VIEWS.some(({ value, isJoint }) => isJoint && value === view);
  const chosen =
    models.find((model) => model.name === name) ??
    models.find(({ SPX }) => SPX || !isOfSpx) ??
    models.at(0);
  const seen = record?.SPX ? 'No model sees VXX options' : 'Each model sees VIX options alone';
  const summary = `${seen}. Errors are vol points from the mid`;
  return (
    <Panel
      id="models"
      title="Comparison models"
      verdict={record}
      controls={
        <>
          <Tabs label="Market" tabs={tabs} chosen={view} onChoose={setPicked} />
          {chosen && (
            <Download record="models" table={view === 'gaps' ? 'variance-gaps' : 'models'} />
          )}
        </>
      }
      summary={summary}
      lacking="The comparison models have yet to be calibrated."
    >
      {record && chosen && (
        <div class="comparison">
          <ModelTable models={models} chosen={chosen} onChoose={setName} />
          {view === 'gaps' ? (
            <VarianceGaps gaps={record.SPX?.gaps ?? []} models={models} chosen={chosen} />
          ) : (
            <ModelSmiles
              key={view}
              slices={record[view]?.slices ?? []}
              models={models}
              chosen={chosen}
            />
          )}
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
