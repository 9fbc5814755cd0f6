import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { linearAxis, timeAxis } from '../charts/axes.ts';
import { Chart } from '../charts/chart.tsx';
import { Legend } from '../charts/legend.tsx';
import type { Plot } from '../charts/plot.ts';
import { exists, fixed, relativeChange, signedPercent } from '../figures.ts';
import type { LiveState } from '../live/connection.ts';
import { useDayHistory, type Sample } from '../live/day-history.ts';
import { useProduct } from '../live/members.ts';
import { Panel } from '../parts/panel.tsx';
import { Tabs, type Tab } from '../parts/tabs.tsx';
import { clockOf, shortDate } from '../times.ts';

type View = 'price' | 'premium';

const VIEWS: Tab<View>[] = [
  { value: 'price', label: 'Price' },
  { value: 'premium', label: 'Premium' },
];

export function FairValuePanel({ live }: { live: LiveState }): VNode {
  const [view, setView] = useState<View>('price');
  const { chosen: symbol } = useProduct(live);
  const product = live.records[`etp:${symbol}`];
  const samples = useDayHistory(`etp:${symbol}`, product, ['fairValue', 'marketPrice']);
  const plot = useMemo(() => dayPlot(samples, view), [samples, view]);
  const summary = exists(product?.previousClose)
    ? `Closed at ${fixed(product.previousClose)} on ${shortDate(product.previousCloseDate)}`
    : undefined;
  return (
    <Panel
      id="fair-value"
      title={`${symbol} against fair value`}
      verdict={product}
      controls={plot && <Tabs label="View" tabs={VIEWS} chosen={view} onChoose={setView} />}
      summary={summary}
      lacking={`No figures for ${symbol} today.`}
    >
      {plot && (
        <>
          <Chart plot={plot} title={`${symbol} through the day`} />
          <Legend
            keys={
              view === 'price'
                ? [
                    ['line', 'fit', 'Fair value'],
                    ['dots', 'text', 'Market price'],
                  ]
                : [['line', 'joint', 'Market price over fair value']]
            }
          />
        </>
      )}
    </Panel>
  );
}

function dayPlot(samples: Sample[], view: View): Plot | undefined {
  const fairs = samples.map(({ values }) => values.fairValue ?? null);
  const prices = samples.map(({ values }) => values.marketPrice ?? null);
  if (!fairs.some(exists) && !prices.some(exists)) return undefined;
  const premiums = prices.map((price, index) => relativeChange(price, fairs[index]));
  const percents = premiums.map((premium) => (premium === null ? null : 100 * premium));
  const xs = samples.map(({ at }) => at);
  const last = xs.length - 1;
  const lines: Plot['lines'] =
    view === 'price'
      ? [
          { colour: 'fit', values: fairs, steps: 'after' },
          { colour: 'text', values: prices, width: 1, dash: [1.5, 2], steps: 'after' },
        ]
      : [{ colour: 'joint', values: percents, width: 1.25, steps: 'after' }];
  const level = fairs.find(exists) ?? prices.find(exists) ?? 0;
  return {
    x: timeAxis(xs[0], xs[last]),
    y:
      view === 'price'
        ? linearAxis('Dollars a share', [...fairs, ...prices], Math.max(0.002 * level, 0.02))
        : linearAxis('Premium, %', [0, ...percents], 0.1),
    xs,
    lines,
    paintOver(painter) {
      for (const { colour, values } of lines) {
        const value = values[last];
        if (value !== null) painter.mark([xs[last], value], 'dot', colour, 2.5);
      }
    },
    readout: ({ index }) => ({
      title: clockOf(xs[index]),
      rows: [
        ['Fair value', fixed(fairs[index], 3)],
        ['Market price', fixed(prices[index], 3)],
        ['Premium', signedPercent(premiums[index])],
      ],
    }),
  };
}
