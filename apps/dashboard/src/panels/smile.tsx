import { countInside, isInside, jointSlicesOf, type Slice } from '@vixd/records';
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { Chart } from '../charts/chart.tsx';
import { Legend, type Key } from '../charts/legend.tsx';
import { exists, fixed, percent, type Figure } from '../figures.ts';
import type { LiveState } from '../live/connection.ts';
import { useUnderlying } from '../live/members.ts';
import { useRecord } from '../live/shown-record.ts';
import { Download } from '../parts/download.tsx';
import { ExpiryTabs, sliceFor } from '../parts/expiry-tabs.tsx';
import { Panel } from '../parts/panel.tsx';
import { Picker } from '../parts/picker.tsx';
import { Tabs, type Tab } from '../parts/tabs.tsx';
import { traceKeys, tracesOf, useOverlays } from '../past/overlays.ts';
import { daysAway } from '../times.ts';
import { smilePlot, type SmileView } from './smile-plot.ts';
import { strikesOf, type SmileStrike } from './smile-strikes.ts';

const VIEWS: Tab<SmileView>[] = [
  { value: 'vol', label: 'Smile' },
  {
    value: 'gap',
    label: 'Vs model',
    title: 'Each bid and ask, in vol points from the model',
  },
];

/** An expiry's tab is flagged when the fit prices less than this share inside the spread. */
const POOR_SHARE = 0.9;

/** The joint model is of these alone. */
const JOINT_UNDERLYINGS = ['VIX', 'VXX'];

/** Of the underlying that the page shows, unless it is `only` for one. */
export function SmilePanel({ live, only }: { live: LiveState; only?: string }): VNode {
  const choice = useUnderlying(live);
  const symbol = only ?? choice.chosen;
  const smiles = useRecord(live, `smiles:${symbol}`);
  const joint = useRecord(live, JOINT_UNDERLYINGS.includes(symbol) ? 'slv' : undefined);
  const [expiry, setExpiry] = useState('');
  const [view, setView] = useState<SmileView>('vol');
  const slices = useMemo(
    () => smiles?.slices.filter((each) => each.source ?? countInside([each]).of > 0) ?? [],
    [smiles],
  );
  const poor = useMemo(() => new Set(slices.filter(fitsPoorly)), [slices]);
  const slice = sliceFor(slices, expiry);
  const jointSlice =
    joint && jointSlicesOf(joint, symbol).find((each) => each.expiry === slice?.expiry);
  const strikes = useMemo(() => (slice ? strikesOf(slice, jointSlice) : []), [slice, jointSlice]);
  const overlays = useOverlays(`smiles:${symbol}`);
  const traces = useMemo(
    () =>
      tracesOf(overlays, (earlier) => volsAt(strikes, slice, earlier.slices), 'not this expiry'),
    [overlays, strikes],
  );
  const plot = useMemo(
    () => slice && smilePlot(strikes, slice.forward, view, traces),
    [traces, view],
  );
  const jointLabel = joint?.status === 'ok' ? 'Joint model' : `Joint model (${joint?.status})`;
  return (
    <Panel
      id="smile"
      title={`${symbol} smile`}
      verdict={smiles}
      controls={
        <>
          {slice && <Tabs label="View" tabs={VIEWS} chosen={view} onChoose={setView} />}
          {!only && <Picker label="Underlying" {...choice} />}
          {slice && <Download record={`smiles:${symbol}`} />}
        </>
      }
      summary={slice && summaryOf(slice, jointSlice)}
      lacking={`No ${symbol} options are quoted.`}
    >
      {slice && plot && (
        <>
          <ExpiryTabs
            slices={slices}
            chosen={slice}
            onChoose={setExpiry}
            classOf={(each) => (each.source ? 'derived' : poor.has(each) ? 'flagged' : '')}
          />
          <Chart plot={plot} title={`${symbol} implied volatility by strike`} />
          <Legend
            keys={[
              strikes.some(({ quote }) => quote) && ['bar', 'market', 'Bid–ask'],
              [
                'line',
                'fit',
                slice.source ? `From VXX’s surface, not fitted to ${symbol}` : 'Local vol',
              ],
              strikes.some(({ quote }) => quote?.volError) && ['band', 'fit', 'Error bar'],
              jointSlice !== undefined && ['dashes', 'joint', jointLabel],
              ...flagKeys(strikes),
              ...traceKeys(traces),
            ]}
          />
        </>
      )}
    </Panel>
  );
}

/** The same expiry's fit among some earlier slices, at the same strikes. */
function volsAt(strikes: SmileStrike[], slice: Slice | undefined, earlier: Slice[]): Figure[] {
  const same = earlier.find(({ expiry, root }) => expiry === slice?.expiry && root === slice.root);
  const vols = new Map(same && strikesOf(same).map(({ strike, modelVol }) => [strike, modelVol]));
  return strikes.map(({ strike }) => vols.get(strike));
}

/** Keys for only those flags that the chart carries. */
function flagKeys(strikes: SmileStrike[]): (Key | false)[] {
  const fitted = strikes.filter(({ exclusion }) => !exclusion);
  return [
    fitted.some(({ quote }) => quote && !isInside(quote)) && ['ring', 'down', 'Outside bid–ask'],
    fitted.some(({ joint }) => joint && !isInside(joint)) && ['square', 'joint', 'Joint outside'],
    fitted.length < strikes.length && ['cross', 'market', 'Excluded'],
  ];
}

function fitsPoorly(slice: Slice): boolean {
  const { inside, of } = countInside([slice]);
  return inside < POOR_SHARE * of;
}

function summaryOf(slice: Slice, jointSlice?: Slice): string {
  const { root = '', t, atmVol, atmVolError } = slice;
  const error = exists(atmVolError)
    ? ` ±${fixed(100 * atmVolError, atmVolError < 0.001 ? 2 : 1)}`
    : '';
  const head = `${root} ${daysAway(t)} · ATM ${percent(atmVol)}${error}`.trim();
  if (slice.source) return `${head} · from VXX’s surface`;
  const local = countInside([slice]);
  const joint = countInside(jointSlice ? [jointSlice] : []);
  const jointScore = joint.of > 0 ? `, joint ${joint.inside}/${joint.of}` : '';
  const scores = `inside the spread: local vol ${local.inside}/${local.of}${jointScore}`;
  return `${head} · ${scores}`;
}
