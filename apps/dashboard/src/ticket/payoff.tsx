import type { Calculated, Extreme, Payoff, StructurePrice } from '@vixd/records';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { linearAxis } from '../charts/axes.ts';
import { Chart } from '../charts/chart.tsx';
import { Legend } from '../charts/legend.tsx';
import type { Painter, Point } from '../charts/painter.ts';
import type { Plot } from '../charts/plot.ts';
import { dollars, fixed, percent, signedDollars } from '../figures.ts';
import { Facts, type Fact } from '../parts/facts.tsx';
import { Panel, Remarks } from '../parts/panel.tsx';
import { longDate } from '../times.ts';

interface PayoffProps {
  answer: Calculated<StructurePrice> | undefined;
  lacking: string | undefined;
}

const NO_TICKET = 'The profit of a priced ticket is drawn here, for today and for expiry.';

export function PayoffPanel({ answer, lacking = NO_TICKET }: PayoffProps): VNode {
  const payoff = answer?.payoff;
  const plot = useMemo(() => payoff && plotOf(payoff), [payoff]);
  const areTraded = answer?.legs.map(({ tradePrice }) => tradePrice !== null) ?? [];
  const own = areTraded.includes(false)
    ? "your prices, and the model's for the rest"
    : 'your prices';
  return (
    <Panel
      id="payoff"
      title="Payoff"
      verdict={answer && { ...answer, notes: [] }}
      summary={`Profit from ${areTraded.includes(true) ? own : "the model's prices"} · the chance is what options imply, not a forecast`}
      lacking={answer ? answer.notes.at(-1) : lacking}
    >
      {payoff && plot && (
        <>
          <Facts facts={factsOf(payoff)} />
          <Chart plot={plot} title={`Profit by the level of ${payoff.underlying}`} />
          <Legend
            keys={[
              payoff.expiry !== null && ['line', 'fit', `On ${longDate(payoff.expiry)}`],
              ['dashes', 'joint', 'Today'],
              ['ring', 'text', 'Break-even'],
            ]}
          />
          {payoff.assumptions.length > 0 && <Remarks reasons={[]} notes={payoff.assumptions} />}
        </>
      )}
    </Panel>
  );
}

function factsOf(payoff: Payoff): Fact[] {
  const { isExact, breakEvens, chanceOfProfit: chance } = payoff;
  const about = isExact ? '' : 'about ';
  const extreme = (amount: Extreme): string =>
    typeof amount === 'number' ? about + dollars(amount) : (amount ?? 'unknown');
  const levels = breakEvens.map((level) => fixed(level)).join(' and ');
  const likelihood = payoff.isChanceApproximate ? `about ${percent(chance, 0)}` : percent(chance);
  return [
    ['Break-even', levels ? about + levels : 'none'],
    ['Chance of profit', chance === null ? 'unknown' : likelihood],
    ['Largest gain', extreme(payoff.largestGain)],
    ['Largest loss', extreme(payoff.largestLoss)],
  ];
}

function plotOf({ points, underlying, level, expiry, breakEvens }: Payoff): Plot {
  const xs = points.map((point) => point.level);
  const [todays, lasts] = [points.map(({ today }) => today), points.map((point) => point.expiry)];
  const [left, right] = [xs[0], xs[xs.length - 1]];
  const x = linearAxis(underlying, xs, 0);
  const y = linearAxis('Profit, $', [0, ...todays, ...lasts], 10);
  const shade = (
    painter: Painter,
    side: (a: number, b: number) => number,
    colour: 'up' | 'down',
  ): void => {
    const edge = points.map((point): Point => [point.level, side(point.expiry ?? point.today, 0)]);
    painter.area([[left, 0], ...edge, [right, 0]], colour, 0.1);
  };
  return {
    x: { ...x, min: left, max: right },
    y,
    xs,
    lines: [
      { colour: 'joint', values: todays, dash: [5, 3] },
      { colour: 'fit', values: lasts, width: 2 },
    ],
    paintUnder: (painter) => {
      shade(painter, Math.max, 'up');
      shade(painter, Math.min, 'down');
      painter.line(
        [
          [left, 0],
          [right, 0],
        ],
        { colour: 'faint' },
      );
      painter.line(
        [
          [level, y.min],
          [level, y.max],
        ],
        { colour: 'muted', dash: [2, 3] },
      );
    },
    paintOver: (painter) => {
      painter.text([level, y.max], `Now ${fixed(level)}`, {
        colour: 'muted',
        align: 'left',
        offset: [4, 7],
      });
      for (const at of breakEvens) painter.mark([at, 0], 'ring', 'text', 3.5);
    },
    readout: ({ index }) => ({
      title: `${underlying} at ${fixed(xs[index])}`,
      rows: [
        ['Today', signedDollars(todays[index])],
        ...(expiry
          ? [[`On ${longDate(expiry)}`, signedDollars(lasts[index])] as [string, string]]
          : []),
      ],
    }),
  };
}
