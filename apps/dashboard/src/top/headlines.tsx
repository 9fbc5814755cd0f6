import type { CurvePoint, Published, RecordSet, Verdict } from '@vixd/records';
import type { ComponentChildren, VNode } from 'preact';
import { Sparkline } from '../charts/sparkline.tsx';
import {
  difference,
  exists,
  fixed,
  NO_FIGURE,
  relativeChange,
  signed,
  signedPercent,
  type Figure,
} from '../figures.ts';
import { useDayHistory, type Sample } from '../live/day-history.ts';
import { StatusTag } from '../parts/panel.tsx';
import { Change } from '../parts/table.tsx';
import { clockOf, monthOf } from '../times.ts';

/** The strip of figures that a desk reads at a glance. */
export function Headlines({ records }: { records: RecordSet }): VNode {
  const { curve, analytics, 'etp:VXX': etp } = records;
  const monthlies = curve?.points.filter(({ monthly }) => monthly) ?? [];
  const [front, second] = [monthlies.at(0), monthlies.at(1)];
  const vixDay = useDayHistory('curve', curve, ['index']);
  const vvixDay = useDayHistory('analytics', analytics, ['vvix']);
  const isImplied = !exists(curve?.index) && exists(curve?.spot);
  const spread = difference(second?.forward, front?.forward);
  return (
    <section class="headlines" aria-label="Headline figures">
      <Tile id="vix" label="VIX" verdict={curve} value={fixed(curve?.index ?? curve?.spot)}>
        {isImplied ? 'implied by the curve' : <DayMove samples={vixDay} field="index" />}
      </Tile>
      <Tile id="vvix" label="VVIX" verdict={analytics} value={fixed(analytics?.vvix)}>
        {exists(analytics?.vvix) && <DayMove samples={vvixDay} field="vvix" />}
      </Tile>
      <FutureTile id="front" label="Front future" curve={curve} point={front} />
      <FutureTile id="second" label="Second future" curve={curve} point={second} />
      <Tile
        id="contango"
        label="Contango"
        verdict={analytics}
        value={signedPercent(analytics?.contango)}
      >
        {exists(spread) && exists(analytics?.contango) && (
          <span>
            {signed(spread)} points{spread < 0 && <b class="down">, backwardation</b>}
          </span>
        )}
      </Tile>
      <Tile id="vxx-price" label="VXX price" verdict={etp} value={fixed(etp?.marketPrice)}>
        <Move value={etp?.marketPrice} base={etp?.previousClose} />
      </Tile>
      <Tile id="vxx-fair" label="VXX fair value" verdict={etp} value={fixed(etp?.fairValue)}>
        <Move value={etp?.fairValue} base={etp?.previousClose} />
      </Tile>
      <Tile id="vxx-premium" label="VXX premium" verdict={etp} value={signedPercent(etp?.premium)}>
        {exists(etp?.premium) && `${signed(difference(etp.marketPrice, etp.fairValue), 3)} a share`}
      </Tile>
    </section>
  );
}

interface TileProps {
  id: string;
  label: string;
  value: string;
  verdict: Verdict | undefined;
  children: ComponentChildren;
}

function Tile({ id, label, value, verdict, children }: TileProps): VNode {
  return (
    <div id={id} class="tile" data-status={verdict?.status} title={verdict?.reasons.join('\n')}>
      <header>
        <h2>{label}</h2>
        {verdict?.status !== 'unavailable' && <StatusTag status={verdict?.status} />}
      </header>
      <strong>{value}</strong>
      <div class="detail">
        {value === NO_FIGURE ? <span>{verdict?.reasons[0]}</span> : children}
      </div>
    </div>
  );
}

interface FutureTileProps {
  id: string;
  label: string;
  curve: Published<'curve'> | undefined;
  point: CurvePoint | undefined;
}

function FutureTile({ id, label, curve, point }: FutureTileProps): VNode {
  const name = point ? `VX ${monthOf(point.expiry)}` : label;
  return (
    <Tile id={id} label={name} verdict={curve} value={fixed(point?.forward)}>
      <Move value={point?.forward} base={point?.previousClose} />
      {point?.source === 'parity' && <span>by parity</span>}
    </Tile>
  );
}

function Move({ value, base }: { value: Figure; base: Figure }): VNode | null {
  if (!exists(value) || !exists(base)) return null;
  return (
    <>
      <Change of={value - base} format={signed} />
      <Change of={relativeChange(value, base)} format={signedPercent} />
    </>
  );
}

/** No record holds an index's previous close, so its move is from the day's first sample. */
function DayMove({ samples, field }: { samples: Sample[]; field: string }): VNode | null {
  const known = samples.filter(({ values }) => exists(values[field]));
  if (known.length < 2) return null;
  const move = difference(known.at(-1)?.values[field], known[0].values[field]);
  return (
    <>
      <Change of={move} format={signed} />
      <span>since {clockOf(known[0].at).slice(0, 5)}</span>
      <Sparkline samples={known} field={field} />
    </>
  );
}
