import { countSignals, type RelativeSlice, type Verdict } from '@vixd/records';
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { Chart } from '../charts/chart.tsx';
import { Legend, type Key } from '../charts/legend.tsx';
import { percent } from '../figures.ts';
import type { LiveState } from '../live/connection.ts';
import { underlyingsOf } from '../live/members.ts';
import { useNeeds, useRecord } from '../live/shown-record.ts';
import { Download } from '../parts/download.tsx';
import { ExpiryTabs, sliceFor } from '../parts/expiry-tabs.tsx';
import { Panel } from '../parts/panel.tsx';
import { Picker } from '../parts/picker.tsx';
import { daysAway } from '../times.ts';
import {
  colourOfProduct,
  richnessPlot,
  SIGNAL_COLOURS,
  SIGNAL_MARKS,
  strikesPlot,
} from './relative-value-plots.ts';

const ALL = 'All';
const FRAME = { id: 'relative-value', title: 'Rich or cheap against VXX' };

interface ViewProps {
  live: LiveState;
  controls: VNode;
}

/** Each product's options against the prices that VXX's surface gives them. */
export function RelativeValuePanel({ live }: { live: LiveState }): VNode {
  const [picked, setPicked] = useState('');
  const symbols = underlyingsOf(live, 'relative-value');
  if (symbols.length === 0) {
    return (
      <Panel {...FRAME} verdict={undefined} lacking="No other product’s options are quoted." />
    );
  }
  const compared = symbols.filter(
    (one) => live.envelopes[`relative-value:${one}`]?.status !== 'unavailable',
  );
  const values = compared.length > 1 ? [...symbols, ALL] : symbols;
  const chosen = values.includes(picked) ? picked : values[0];
  const controls = (
    <>
      <Picker label="Product" values={values} chosen={chosen} onChoose={setPicked} />
      {chosen === ALL ? (
        <Download record="relative-value" table="expiries" />
      ) : (
        <Download record={`relative-value:${chosen}`} />
      )}
    </>
  );
  return chosen === ALL ? (
    <AllProducts live={live} symbols={compared} controls={controls} />
  ) : (
    <OneProduct live={live} symbol={chosen} controls={controls} />
  );
}

function OneProduct({ live, symbol, controls }: ViewProps & { symbol: string }): VNode {
  const [expiry, setExpiry] = useState('');
  const record = useRecord(live, `relative-value:${symbol}`);
  const slices =
    record?.slices.filter(({ quotes }) => quotes.some((one) => one.scored && !one.excluded)) ?? [];
  const slice = sliceFor(slices, expiry);
  const plot = useMemo(() => slice && strikesPlot(slice), [slice]);
  return (
    <Panel {...FRAME} verdict={record} controls={controls} summary={slice && summaryOf(slice)}>
      {slice && plot && (
        <>
          <ExpiryTabs
            slices={slices}
            chosen={slice}
            onChoose={setExpiry}
            classOf={({ quotes }) =>
              quotes.some(({ scored, edge }) => scored && edge) ? 'flagged' : ''
            }
          />
          <Chart plot={plot} title={`${symbol} implied volatility against VXX’s surface`} />
          <Legend
            keys={[
              ['bar', SIGNAL_COLOURS.within, 'Bid–ask'],
              [SIGNAL_MARKS.rich, SIGNAL_COLOURS.rich, 'Rich'],
              [SIGNAL_MARKS.cheap, SIGNAL_COLOURS.cheap, 'Cheap'],
              ['line', 'fit', 'From VXX'],
              slice.quotes.some((one) => one.scored && one.extrapolated) && [
                'dashes',
                'fit',
                'Extrapolated',
              ],
            ]}
          />
        </>
      )}
    </Panel>
  );
}

function AllProducts({ live, symbols, controls }: ViewProps & { symbols: string[] }): VNode {
  useNeeds(live, ['relative-value']);
  const fetched = symbols.map((symbol) => live.records[`relative-value:${symbol}`]);
  const records = fetched.filter((record) => record !== undefined);
  const plot = useMemo(() => richnessPlot(records), fetched);
  const worst = ['stale', 'degraded', 'ok'] as const;
  const status = worst.find((one) => records.some((record) => record.status === one));
  const named = (field: 'reasons' | 'notes'): string[] =>
    records.flatMap((record) => record[field].map((sentence) => `${record.symbol}: ${sentence}`));
  const verdict: Verdict | undefined = status && {
    status,
    reasons: named('reasons'),
    notes: named('notes'),
  };
  return (
    <Panel
      {...FRAME}
      verdict={verdict}
      controls={controls}
      summary="At the money. A ring is within its error bar of zero."
    >
      {plot && (
        <>
          <Chart plot={plot} title="How rich each product’s options are, by expiry" />
          <Legend
            keys={records.map(({ symbol }, place): Key => ['line', colourOfProduct(place), symbol])}
          />
        </>
      )}
    </Panel>
  );
}

function summaryOf(slice: RelativeSlice): string {
  const { inside, of, rich, cheap } = countSignals([slice]);
  const vols = `ATM ${percent(slice.atmVol)}, from VXX ${percent(slice.indexAtmVol)}`;
  return `${daysAway(slice.t)} · ${vols} · ${inside}/${of} inside, ${rich} rich, ${cheap} cheap`;
}
