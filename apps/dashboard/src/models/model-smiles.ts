import type { ComparedModel, ComparedEtpQuote, ComparedQuote } from '@vixd/records';
import { linearAxis, logAxis } from '../charts/axes.ts';
import type { Point } from '../charts/painter.ts';
import type { Plot, Readout } from '../charts/plot.ts';
import { exists, fixed, percent, plain, type Figure } from '../figures.ts';
import { paintForward, paintSpread } from '../panels/smile-plot.ts';
import type { Colour } from '../theme.ts';

type Quote = ComparedQuote & Partial<Pick<ComparedEtpQuote, 'range'>>;

export interface ComparedSlice {
  expiry: string;
  t: number;
  forward: number;
  quotes: Quote[];
  extrapolated?: boolean;
}

const SERIES_COLOURS = 8;

export function modelColour(index: number): Colour {
  return `series-${index % SERIES_COLOURS}`;
}

/** Every model's smile over the market's spreads, with the chosen model's picked out. */
export function modelSmiles(slice: ComparedSlice, models: ComparedModel[], chosen: number): Plot {
  const quotes = slice.quotes.filter(({ scored }) => scored).sort((a, b) => a.strike - b.strike);
  const xs = quotes.map(({ strike }) => strike);
  const inPercent = (vol: Figure): number | null => (exists(vol) ? 100 * vol : null);
  const curveOf = (volOf: (quote: Quote) => Figure): Point[] =>
    quotes.flatMap((quote): Point[] => {
      const vol = inPercent(volOf(quote));
      return vol === null ? [] : [[quote.strike, vol]];
    });
  const lines = models.map((_, index) => ({
    colour: modelColour(index),
    values: quotes.map(({ vols }) => inPercent(vols[index])),
    width: index === chosen ? 2.25 : 0.9,
  }));
  const market = quotes.flatMap(({ bidVol, askVol }) => [bidVol, askVol]).map(inPercent);
  const y = linearAxis('Implied volatility, %', [...market, ...lines.flatMap((l) => l.values)], 5);
  return {
    x: logAxis('Strike, log scale', [...xs, slice.forward]),
    y,
    xs,
    lines,
    paintUnder(painter) {
      const [lows, highs] = [curveOf((q) => q.range?.lowVol), curveOf((q) => q.range?.highVol)];
      painter.area([...lows, ...highs.reverse()], 'fit', 0.16);
      paintForward(painter, slice.forward, y);
      for (const { strike, bidVol, askVol } of quotes) {
        paintSpread(painter, strike, [bidVol, askVol].map(inPercent), {
          colour: 'market',
          width: 4,
          y,
        });
      }
    },
    readout: ({ index }) => readoutOf(quotes[index], models),
  };
}

function readoutOf(quote: Quote, models: ComparedModel[]): Readout {
  const { strike, right, bid, ask, range, prices, vols } = quote;
  const rows: Readout['rows'] = [
    ['Ask', fixed(ask, 3), percent(quote.askVol)],
    ['Bid', fixed(bid, 3), percent(quote.bidVol)],
  ];
  if (range) {
    rows.push(['Top of the range', fixed(range.high, 3), percent(range.highVol)]);
    rows.push(['Foot of the range', fixed(range.low, 3), percent(range.lowVol)]);
  }
  for (const [index, { title }] of models.entries()) {
    if (exists(prices[index])) rows.push([title, fixed(prices[index], 3), percent(vols[index])]);
  }
  return { title: `${plain(strike)} ${right === 'C' ? 'call' : 'put'}`, rows };
}
