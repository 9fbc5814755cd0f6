import type { RelativeQuote, RelativeSlice, RelativeValue } from '@vixd/records';
import { linearAxis, logAxis, tenorAxis } from '../charts/axes.ts';
import type { Plot, Readout } from '../charts/plot.ts';
import { exists, fixed, percent, plain, signedPercent, type Figure } from '../figures.ts';
import type { Colour } from '../theme.ts';
import { DAYS_A_YEAR, daysAway, longDate } from '../times.ts';
import { paintForward, paintSpread } from './smile-plot.ts';

export const SIGNAL_COLOURS = { rich: 'down', cheap: 'series-1', within: 'market' } as const;
export const SIGNAL_MARKS = { rich: 'up', cheap: 'down' } as const;

const hundredfold = (value: Figure): number | null => (exists(value) ? 100 * value : null);

/** One expiry's bids and asks, against the smile that VXX's surface gives it. */
export function strikesPlot({ quotes: all, forward }: RelativeSlice): Plot | undefined {
  const quotes = all.filter(({ scored, excluded }) => scored && !excluded);
  if (quotes.length === 0) return undefined;
  const xs = quotes.map(({ strike }) => strike);
  const vols = quotes.map(({ indexVol }) => 100 * indexVol);
  const mids = quotes.map(({ indexVol, volGap }) => 100 * (indexVol + (volGap ?? 0)));
  const y = linearAxis('Implied volatility, %', [...vols, ...mids], 10);
  return {
    x: logAxis('Strike, log scale', [...xs, forward]),
    y,
    xs,
    lines: [
      {
        colour: 'fit',
        values: vols.map((vol, i) => (quotes[i].extrapolated ? null : vol)),
        width: 2,
      },
      { colour: 'fit', values: vols, width: 1, dash: [3, 4] },
    ],
    paintUnder(painter) {
      const width = Math.max(2, Math.min(5, painter.width / quotes.length / 2.5));
      paintForward(painter, forward, y);
      for (const [index, { strike, bidVol, askVol, signal }] of quotes.entries()) {
        const colour = signal ? SIGNAL_COLOURS[signal] : 'faint';
        paintSpread(painter, strike, [bidVol, askVol].map(hundredfold), { colour, width, y });
        if (signal === 'rich' || signal === 'cheap') {
          painter.mark([strike, mids[index]], SIGNAL_MARKS[signal], colour, 4);
        }
      }
    },
    readout: ({ index }) => readoutOf(quotes[index]),
  };
}

function readoutOf(quote: RelativeQuote): Readout {
  const { strike, right, indexBid, indexAsk } = quote;
  const both = (price: number, vol: Figure): string[] => [fixed(price, 3), percent(vol, 2)];
  return {
    title: `${plain(strike)} ${right === 'C' ? 'call' : 'put'}`,
    rows: [
      ['Ask', ...both(quote.ask, quote.askVol)],
      ['Bid', ...both(quote.bid, quote.bidVol)],
      ['From VXX', ...both(quote.indexPrice, quote.indexVol)],
      ['At VXX’s bid, ask', fixed(indexBid, 3), fixed(indexAsk, 3)],
      ['VXX strike', fixed(quote.vxxStrike)],
    ],
    remark: remarkOn(quote),
  };
}

function remarkOn({
  signal,
  edge,
  extrapolated,
  jumpsMayExplain,
}: RelativeQuote): string | undefined {
  if (extrapolated) return `Extrapolated: VXX is not quoted at such a far ${extrapolated}.`;
  if (jumpsMayExplain) return 'It is past both spreads, but jumps may explain that.';
  return edge ? `It is ${signal} by ${fixed(edge, 3)} past both spreads.` : undefined;
}

export function colourOfProduct(place: number): Colour {
  return `series-${place % 8}`;
}

/** How rich each product is at the money, by expiry. */
export function richnessPlot(products: readonly RelativeValue[]): Plot | undefined {
  const all = products.flatMap(({ slices }) => slices).filter(({ richness }) => exists(richness));
  const dates = [...new Map(all.map((one) => [one.expiry, one])).values()].sort(
    (a, b) => a.t - b.t,
  );
  if (dates.length === 0) return undefined;
  const xs = dates.map(({ t }) => t * DAYS_A_YEAR);
  const slices = products.map((product) =>
    dates.map(({ expiry }) => product.slices.find((one) => one.expiry === expiry)),
  );
  const lines = slices.map((row, place) => ({
    colour: colourOfProduct(place),
    values: row.map((slice) => hundredfold(slice?.richness)),
  }));
  const x = tenorAxis('Days to expiry', 1.04 * xs[xs.length - 1]);
  return {
    x,
    y: linearAxis(
      'Own volatility over VXX’s, %',
      [0, ...lines.flatMap(({ values }) => values)],
      10,
    ),
    xs,
    lines,
    paintUnder: (painter) =>
      painter.line(
        [
          [x.min, 0],
          [x.max, 0],
        ],
        { colour: 'muted' },
      ),
    paintOver(painter) {
      slices.forEach((row, place) =>
        row.forEach((slice, i) => {
          if (!slice || slice.richness === null) return;
          const isClear = Math.abs(slice.richness) > (slice.richnessError ?? Infinity);
          painter.mark(
            [xs[i], 100 * slice.richness],
            isClear ? 'dot' : 'ring',
            lines[place].colour,
            2.5,
          );
        }),
      );
      for (const [place, { colour, values }] of lines.entries()) {
        const name = (value: number | null, i: number): boolean =>
          value !== null &&
          painter.text([xs[i], value], products[place].symbol, { colour, offset: [0, -9] });
        values.findLast(name);
      }
    },
    readout: ({ index }) => ({
      title: `${longDate(dates[index].expiry)}, ${daysAway(dates[index].t)}`,
      rows: products.map(({ symbol }, place) => {
        const { richness, richnessError } = slices[place][index] ?? {};
        return [
          symbol,
          signedPercent(richness, 1),
          exists(richnessError) ? `±${percent(richnessError)}` : '',
        ];
      }),
    }),
  };
}
