import type { Analytics, SmileMeasures, Verdict } from '@vixd/records';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { linearAxis, tenorAxis } from '../charts/axes.ts';
import { Chart } from '../charts/chart.tsx';
import { Legend, type Key } from '../charts/legend.tsx';
import type { Plot } from '../charts/plot.ts';
import { exists, fixed, percent, type Figure } from '../figures.ts';
import type { LiveState } from '../live/connection.ts';
import { useUnderlying } from '../live/members.ts';
import { Panel } from '../parts/panel.tsx';
import type { Colour } from '../theme.ts';
import { DAYS_A_YEAR, daysAway, longDate } from '../times.ts';

interface TermPoint {
  expiry: string;
  root?: string;
  t: number;
  level: number;
  /** The share of the figure that rests on strikes beyond the quoted ones, where it is large. */
  extrapolated?: number;
}

interface Term {
  label: string;
  colour: Colour;
  points: TermPoint[];
}

const OVERVIEW = 'VIX';
const MOSTLY_QUOTED = 0.1;
/** Each line has a pattern as well as a colour. */
const PATTERNS: Partial<Record<Colour, [Key[0], number[]]>> = {
  joint: ['dashes', [6, 4]],
  market: ['dots', [1.5, 3]],
  'series-1': ['dots', [1.5, 3]],
};

/** Of the underlying that the page shows, unless it is `only` for one. */
export function TermStructurePanel({ live, only }: { live: LiveState; only?: string }): VNode {
  const { analytics } = live.records;
  const { chosen } = useUnderlying(live);
  const symbol = only ?? chosen;
  const terms = useMemo(() => (analytics ? termsOf(analytics, symbol) : []), [analytics, symbol]);
  const plot = useMemo(() => termPlot(terms), [terms]);
  const hasDoubts = terms.some(({ points }) => points.some(({ extrapolated }) => extrapolated));
  return (
    <Panel
      id="term-structure"
      title={`${symbol} vol term structure`}
      verdict={verdictOn(live, symbol)}
      summary={
        symbol === OVERVIEW
          ? 'VVIX is model-free. The others are from the local volatility fit.'
          : `From the fit of ${symbol}. The volatility swap assumes no correlation with price.`
      }
      lacking={`No ${symbol} options are quoted.`}
    >
      {plot && (
        <>
          <Chart plot={plot} title="Implied volatility by expiry" />
          <Legend
            keys={[
              ...terms.map(({ colour, label }): Key => [
                PATTERNS[colour]?.[0] ?? 'line',
                colour,
                label,
              ]),
              hasDoubts && ['ring', 'joint', 'Partly extrapolated'],
            ]}
          />
        </>
      )}
    </Panel>
  );
}

/** An underlying that is fitted apart has a status of its own beside that of `analytics`. */
export function verdictOn(
  { records: { analytics }, envelopes }: LiveState,
  symbol: string,
): (Verdict & { asOf: string }) | undefined {
  if (!analytics) return undefined;
  const { status = 'ok', asOf = analytics.asOf } = analytics.fittedApart?.[symbol] ?? {};
  if (status === 'ok' || analytics.status === 'stale') return { ...analytics, asOf };
  const own = envelopes[`smiles:${symbol}`]?.reasons ?? [];
  const reasons = own.length > 0 ? own : [`The smiles of ${symbol} are ${status}.`];
  return { status, asOf, reasons: [...reasons, ...analytics.reasons], notes: analytics.notes };
}

function termsOf({ vvixTerms, smiles }: Analytics, symbol: string): Term[] {
  const measured: Partial<Analytics['smiles']> = smiles;
  const along = (
    underlying: string,
    volOf: (smile: SmileMeasures) => Figure,
  ): (TermPoint & SmileMeasures)[] =>
    (measured[underlying] ?? []).flatMap((smile) => {
      const vol = volOf(smile);
      return exists(vol) ? { ...smile, level: 100 * vol } : [];
    });
  const atTheMoney = (underlying: string): TermPoint[] => along(underlying, ({ atmVol }) => atmVol);
  const varianceSwaps = along(symbol, ({ swaps }) => swaps?.varianceSwap).map((point) => {
    const share = point.swaps?.extrapolated ?? 0;
    return share > MOSTLY_QUOTED ? { ...point, extrapolated: share } : point;
  });
  const terms: Term[] =
    symbol === OVERVIEW
      ? [
          { label: 'VVIX of each expiry', colour: 'market', points: vvixTerms },
          { label: 'VIX at the money', colour: 'fit', points: atTheMoney('VIX') },
          { label: 'VXX at the money', colour: 'joint', points: atTheMoney('VXX') },
        ]
      : [
          { label: 'Variance swap', colour: 'joint', points: varianceSwaps },
          {
            label: 'Volatility swap',
            colour: 'series-1',
            points: along(symbol, ({ swaps }) => swaps?.volatilitySwap),
          },
          { label: 'At the money', colour: 'fit', points: atTheMoney(symbol) },
        ];
  return terms.filter(({ points }) => points.length > 0);
}

const nameOf = ({ root = '', expiry }: TermPoint): string => `${root} ${longDate(expiry)}`.trim();

function termPlot(terms: Term[]): Plot | undefined {
  const all = terms.flatMap(({ points }) => points);
  const dates = [...new Map(all.map((point) => [nameOf(point), point])).values()].sort(
    (a, b) => a.t - b.t,
  );
  if (dates.length === 0) return undefined;
  const xs = dates.map(({ t }) => t * DAYS_A_YEAR);
  const rows = terms.map(({ points }) => {
    const byName = new Map(points.map((point) => [nameOf(point), point]));
    return dates.map((date) => byName.get(nameOf(date)));
  });
  const levels = all.map(({ level }) => level);
  return {
    x: tenorAxis('Days to expiry', 1.04 * xs[xs.length - 1]),
    y: linearAxis('Implied volatility, %', levels, 5),
    xs,
    lines: terms.map(({ colour }, term) => ({
      colour,
      dash: PATTERNS[colour]?.[1],
      values: rows[term].map((point) => point?.level ?? null),
    })),
    paintOver(painter) {
      for (const [term, { colour }] of terms.entries()) {
        for (const [index, point] of rows[term].entries()) {
          if (point?.extrapolated) painter.mark([xs[index], point.level], 'ring', colour, 3);
          else if (point) painter.mark([xs[index], point.level], 'dot', colour, 2);
        }
      }
    },
    readout({ index }) {
      const share = rows.find((row) => row[index]?.extrapolated)?.[index]?.extrapolated;
      return {
        title: `${nameOf(dates[index])}, ${daysAway(dates[index].t)}`,
        rows: terms.map(({ label }, term) => [label, fixed(rows[term][index]?.level)]),
        remark: share
          ? `${percent(share, 0)} of the variance lies beyond the quoted strikes.`
          : undefined,
      };
    },
  };
}
