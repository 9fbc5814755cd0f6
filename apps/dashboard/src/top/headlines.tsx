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
import { Percentile } from '../panels/context.tsx';
import { StatusTag } from '../parts/panel.tsx';
import { Change } from '../parts/table.tsx';
import { clockOf, monthOf } from '../times.ts';

/** The strip of figures that a desk reads at a glance. */
export function Headlines({ records }: { records: RecordSet }): VNode {
  const { curve, analytics, context, 'etp:VXX': etp } = records;
  const monthlies = curve?.points.filter(({ monthly }) => monthly) ?? [];
  const [front, second] = [monthlies.at(0), monthlies.at(1)];
  const vixDay = useDayHistory('curve', curve, ['index']);
  const vvixDay = useDayHistory('analytics', analytics, ['vvix']);
  const isImplied = !exists(curve?.index) && exists(curve?.spot);
  // Without the true front month, these tiles show later ones, which the percentiles are not of.
  const isFrontKnown = exists(analytics?.contango);
  const spread = difference(second?.forward, front?.forward);
  const rank = (name: string, label?: string): VNode => (
    <Percentile context={context} name={name} asOf={curve?.asOf} label={label} />
  );
  return (
    <section class="headlines" aria-label="Headline figures">
      <Tile
        id="vix"
        rank={!isImplied && rank('VIX:level')}
        label="VIX"
        verdict={curve}
        value={fixed(curve?.index ?? curve?.spot)}
      >
        {isImplied ? 'implied by the curve' : <DayMove samples={vixDay} field="index" />}
      </Tile>
      <Tile
        id="vvix"
        rank={rank('VVIX:level')}
        label="VVIX"
        verdict={analytics}
        value={fixed(analytics?.vvix)}
      >
        {exists(analytics?.vvix) && <DayMove samples={vvixDay} field="vvix" />}
      </Tile>
      <FutureTile
        id="front"
        label="Front future"
        curve={curve}
        point={front}
        rank={isFrontKnown && rank('VX:frontFuture')}
      />
      <FutureTile
        id="second"
        label="Second future"
        curve={curve}
        point={second}
        rank={isFrontKnown && rank('VX:secondFuture')}
      />
      <Tile
        id="contango"
        rank={rank('VX:contango')}
        label="Contango"
        verdict={isFrontKnown ? curve : analytics}
        value={signedPercent(isFrontKnown ? relativeChange(second?.forward, front?.forward) : null)}
      >
        {exists(spread) && exists(analytics?.contango) && (
          <span>
            {signed(spread)} points{spread < 0 && <b class="down">, backwardation</b>}
          </span>
        )}
      </Tile>
      <Tile
        id="vxx-price"
        rank={rank('VXX:atmVol:30', 'Vol')}
        label="VXX price"
        verdict={etp}
        value={fixed(etp?.marketPrice)}
      >
        <Move value={etp?.marketPrice} base={etp?.previousClose} />
      </Tile>
      <Tile
        id="vxx-fair"
        rank={rank('VX:rollCost', 'Roll cost')}
        label="VXX fair value"
        verdict={etp}
        value={fixed(etp?.fairValue)}
      >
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
  /** Its percentile. */
  rank?: ComponentChildren;
  children: ComponentChildren;
}

function Tile({ id, label, value, verdict, rank, children }: TileProps): VNode {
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
      {value !== NO_FIGURE && rank}
    </div>
  );
}

interface FutureTileProps {
  id: string;
  label: string;
  curve: Published<'curve'> | undefined;
  point: CurvePoint | undefined;
  rank: ComponentChildren;
}

function FutureTile({ id, label, curve, point, rank }: FutureTileProps): VNode {
  const name = point ? `VX ${monthOf(point.expiry)}` : label;
  return (
    <Tile id={id} rank={rank} label={name} verdict={curve} value={fixed(point?.forward)}>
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
