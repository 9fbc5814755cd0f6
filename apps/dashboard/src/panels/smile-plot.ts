import { isInside } from '@vixd/records';
import { linearAxis, logAxis, type Axis } from '../charts/axes.ts';
import type { Painter, Point } from '../charts/painter.ts';
import type { Plot, Readout } from '../charts/plot.ts';
import { exists, fixed, percent, plain, type Figure } from '../figures.ts';
import { paintTraceNumbers, traceLines, withTraceRows, type Trace } from '../past/overlays.ts';
import type { Colour } from '../theme.ts';
import type { SmileStrike } from './smile-strikes.ts';

/** A spread is small beside a smile, so `gap` takes the fitted smile away from everything. */
export type SmileView = 'vol' | 'gap';

export function smilePlot(
  strikes: SmileStrike[],
  forward: number,
  view: SmileView,
  earlier: Trace[],
): Plot {
  const heights = (volOf: (strike: SmileStrike, index: number) => Figure): (number | null)[] =>
    strikes.map((strike, index) => {
      const [vol, base] = [volOf(strike, index), view === 'gap' ? strike.modelVol : 0];
      return exists(vol) && exists(base) ? 100 * (vol - base) : null;
    });
  const [bids, asks] = [
    heights(({ quote }) => quote?.bidVol),
    heights(({ quote }) => quote?.askVol),
  ];
  const fits = heights(({ modelVol }) => modelVol);
  const [lows, highs] = [-1, 1].map((side) =>
    heights(({ quote }) =>
      exists(quote?.modelVol) && exists(quote.volError)
        ? quote.modelVol + side * quote.volError
        : null,
    ),
  );
  const joints = heights(({ joint }) => joint?.modelVol);
  const traces = earlier.map((one) => ({ ...one, values: heights((_, at) => one.values[at]) }));
  const traced = traces.flatMap(({ values }) => values);
  const xs = strikes.map(({ strike }) => strike);
  const y =
    view === 'vol'
      ? linearAxis(
          'Implied volatility, %',
          [...fits, ...traced, ...likely(bids, fits), ...likely(asks, fits)],
          5,
        )
      : linearAxis(
          'Vol points from the model',
          [0, ...traced, ...likely(bids, fits), ...likely(asks, fits)],
          1,
        );

  const paintQuotes = (painter: Painter): void => {
    const width = Math.max(
      strikes.length > 100 ? 1 : 2,
      Math.min(5, painter.width / strikes.length / 2.5),
    );
    const edge = (values: (number | null)[]): Point[] =>
      values.flatMap((value, index): Point[] => (value === null ? [] : [[xs[index], value]]));
    painter.area([...edge(lows), ...edge(highs).reverse()], 'fit', 0.2);
    paintForward(painter, forward, y);
    for (const [index, { strike, quote, exclusion }] of strikes.entries()) {
      if (!quote) continue;
      const colour = exclusion ? 'faint' : !isInside(quote) ? 'down' : 'market';
      paintSpread(painter, strike, [bids[index], asks[index]], { colour, width, y });
    }
  };
  const paintFlags = (painter: Painter): void => {
    paintTraceNumbers(painter, traces, xs);
    const foot = y.min + 0.025 * (y.max - y.min);
    for (const [index, { strike, quote, joint, exclusion }] of strikes.entries()) {
      const [fit, jointFit] = [fits[index], joints[index]];
      if (exclusion) painter.mark([strike, foot], 'cross', 'market');
      if (joint && !isInside(joint) && !exclusion && jointFit !== null) {
        painter.mark([strike, jointFit], 'square', 'joint', 2);
      }
      if (quote && !isInside(quote) && !exclusion && fit !== null) {
        painter.mark([strike, fit], 'ring', 'down', 3.5);
      }
    }
  };

  return {
    x: logAxis('Strike, log scale', [...xs, forward]),
    y,
    xs,
    lines: [
      ...traceLines(traces, xs),
      { colour: 'fit', values: fits },
      { colour: 'joint', values: joints, width: 2, dash: [4, 7] },
    ],
    paintUnder: paintQuotes,
    paintOver: paintFlags,
    readout: ({ index }) =>
      withTraceRows(readoutOf(strikes[index]), earlier, (vols) => ['', percent(vols[index], 2)]),
  };
}

/** A side that is missing, or beyond the bounds of arbitrage, has no volatility: that end is open. */
export function paintSpread(
  painter: Painter,
  strike: number,
  [bid, ask]: (number | null)[],
  { colour, width, y }: { colour: Colour; width: number; y: Axis },
): void {
  const known = bid ?? ask;
  if (known === null) return;
  painter.bar(strike, [bid ?? known, ask ?? known], { colour, width, opacity: 0.85 });
  if (bid === null || ask === null) {
    painter.bar(strike, [bid ?? y.min, ask ?? y.max], { colour, width: 1, opacity: 0.3 });
  }
}

export function paintForward(painter: Painter, forward: number, { min, max }: Axis): void {
  painter.line(
    [
      [forward, min],
      [forward, max],
    ],
    { colour: 'faint', dash: [2, 3] },
  );
  painter.text([forward, max], `Fwd ${fixed(forward)}`, {
    colour: 'muted',
    align: 'left',
    offset: [4, 8],
  });
}

/** Leaves out the few bids or asks so far from the fit that they would flatten all the rest. */
function likely(sides: (number | null)[], fits: (number | null)[]): (number | null)[] {
  const distances = sides.map((side, index) => Math.abs((side ?? NaN) - (fits[index] ?? NaN)));
  const sorted = distances.filter(exists).sort((a, b) => a - b);
  const limit = 3 * sorted[Math.floor(0.75 * sorted.length)];
  return sides.filter((_, index) => !(distances[index] > limit));
}

function readoutOf({ strike, right, modelVol, quote, joint, exclusion }: SmileStrike): Readout {
  const both = (price: number, vol: Figure): string[] => [fixed(price, 3), percent(vol, 2)];
  const rows: Readout['rows'] = [];
  if (quote) {
    rows.push(['Ask', ...both(quote.ask, quote.askVol)], ['Bid', ...both(quote.bid, quote.bidVol)]);
    rows.push(['Local vol', ...both(quote.model, quote.modelVol)]);
    if (exists(quote.volError)) rows.push(['Error bar', '', `±${percent(quote.volError, 2)}`]);
  } else if (exists(modelVol)) {
    rows.push(['Volatility', percent(modelVol, 2)]);
  }
  if (joint) {
    rows.push(['Joint model', ...both(joint.model, joint.modelVol)]);
    rows.push(['Standard error', fixed(joint.standardError, 4)]);
  }
  if (quote?.earlyExercise) rows.push(['Early exercise', fixed(quote.earlyExercise, 4)]);
  const miss = quote && !isInside(quote) ? 'The fit lies outside the spread.' : undefined;
  return {
    title: `${plain(strike)} ${right === 'C' ? 'call' : 'put'}`,
    rows,
    remark: exclusion ? `Excluded: ${exclusion}` : miss,
  };
}
