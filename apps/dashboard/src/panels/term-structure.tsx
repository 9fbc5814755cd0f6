import type { Analytics, Published } from '@vixd/records';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { linearAxis, tenorAxis } from '../charts/axes.ts';
import { Chart } from '../charts/chart.tsx';
import { Legend } from '../charts/legend.tsx';
import type { Plot } from '../charts/plot.ts';
import { exists, fixed } from '../figures.ts';
import { Panel } from '../parts/panel.tsx';
import type { Colour } from '../theme.ts';
import { DAYS_A_YEAR, daysAway, longDate } from '../times.ts';

interface Term {
  label: string;
  colour: Colour;
  points: { expiry: string; t: number; level: number }[];
}

export function TermStructurePanel(props: {
  analytics: Published<'analytics'> | undefined;
}): VNode {
  const { analytics } = props;
  const terms = useMemo(() => (analytics ? termsOf(analytics) : []), [analytics]);
  const plot = useMemo(() => termPlot(terms), [terms]);
  return (
    <Panel
      id="term-structure"
      title="Volatility term structure"
      verdict={analytics}
      summary="VVIX is model-free. The others are from the local volatility fit."
      lacking="No options are quoted."
    >
      {plot && (
        <>
          <Chart plot={plot} title="Implied volatility by expiry" />
          <Legend keys={terms.map(({ colour, label }) => ['line', colour, label])} />
        </>
      )}
    </Panel>
  );
}

function termsOf({ vvixTerms, smiles }: Analytics): Term[] {
  const atTheMoney = (symbol: string): Term['points'] =>
    smiles[symbol].flatMap(({ expiry, t, atmVol }) =>
      exists(atmVol) ? { expiry, t, level: 100 * atmVol } : [],
    );
  const terms: Term[] = [
    { label: 'VVIX of each expiry', colour: 'market', points: vvixTerms },
    { label: 'VIX at the money', colour: 'fit', points: atTheMoney('VIX') },
    { label: 'VXX at the money', colour: 'joint', points: atTheMoney('VXX') },
  ];
  return terms.filter(({ points }) => points.length > 0);
}

function termPlot(terms: Term[]): Plot | undefined {
  const all = terms.flatMap(({ points }) => points);
  const dates = [...new Map(all.map((point) => [point.expiry, point])).values()].sort(
    (a, b) => a.t - b.t,
  );
  if (dates.length === 0) return undefined;
  const xs = dates.map(({ t }) => t * DAYS_A_YEAR);
  const lines = terms.map(({ colour, points }) => ({
    colour,
    values: dates.map(({ expiry }) => points.find((each) => each.expiry === expiry)?.level ?? null),
  }));
  const levels = all.map(({ level }) => level);
  return {
    x: tenorAxis('Days to expiry', 1.04 * xs[xs.length - 1]),
    y: linearAxis('Implied volatility, %', levels, 5),
    xs,
    lines,
    paintOver(painter) {
      for (const { colour, values } of lines) {
        for (const [index, value] of values.entries()) {
          if (value !== null) painter.mark([xs[index], value], 'dot', colour, 2);
        }
      }
    },
    readout: ({ index }) => ({
      title: `${longDate(dates[index].expiry)}, ${daysAway(dates[index].t)}`,
      rows: terms.map(({ label }, term) => [label, fixed(lines[term].values[index])]),
    }),
  };
}
