import { isoTime, optionSpec } from '@vixd/market';
import type { ValueAtRisk } from '@vixd/records';
import { VVIX_RESPONSE } from '../config.ts';
import { instrumentsOf } from '../positions/contracts.ts';
import { isEquity } from '../positions/instrument.ts';
import type { PositionBook } from '../positions/position.ts';
import { COARSE } from '../pricing/resolution.ts';
import { blindSpots } from './blind-spots.ts';
import { NO_SAMPLE, sampleDays, type DaySample, type SampleInputs } from './day-sample.ts';
import type { Revaluation } from './revaluation.ts';
import type { VolatilitySource } from './volatility-days.ts';

/** A book's value at risk, and what to say of it. */
export interface BookTail {
  valueAtRisk: ValueAtRisk | null;
  /** Its profit on each day of the sample. */
  days?: number[];
  reasons: string[];
  notes: string[];
}

/** A risk that history does not show degrades a book when it is this share of the figure... */
const MAIN_SHARE = 0.5;
/** ...and is worth a note from this share on. */
const NOTED_SHARE = 0.1;
/** Dollars. A book that is flat has no main risk. */
const NEGLIGIBLE = 0.005;
const SIZED_BY_EQUITY = "Value at risk has only SPX's options to size the VX futures' moves.";
const WEAKEST_FIRST: VolatilitySource[] = ['assumed', 'vvix', 'option-quotes'];

/** Each book's one-day value at risk, by full revaluation over one sample of days. */
export function valueAtRiskOf(
  books: readonly PositionBook[],
  revaluation: Pick<Revaluation, 'profits'>,
  inputs: SampleInputs,
  sample = sampleDays(inputs),
): BookTail[] {
  const { shocks, method, tradingDays } = sample;
  if (shocks.length === 0) {
    return books.map(() => ({ valueAtRisk: null, reasons: sample.reasons, notes: sample.notes }));
  }
  const { confidence, volResponse } = inputs.config.valueAtRisk;
  const terms = {
    asOf: isoTime(inputs.market.time),
    method,
    confidence,
    samples: shocks.length,
    tradingDays,
  };
  const spots = blindSpots(instrumentsOf(books), sample, inputs.market).map(({ lack, probes }) => {
    const profits = revaluation.profits(probes, COARSE);
    return { lack, losses: profits.map((ofBook) => Math.max(...ofBook.map(Math.abs))) };
  });
  const unused = `valueAtRisk.volResponse is not used, since the history shows volatility's moves on every day.`;

  return revaluation.profits(shocks, COARSE).map((profits, book) => {
    const held = instrumentsOf([books[book]]);
    const holdsEquity = held.some(isEquity);
    if (sample.isSizedByEquity && !holdsEquity) {
      return { valueAtRisk: null, reasons: sample.reasons, notes: [NO_SAMPLE, ...sample.notes] };
    }
    const tail = tailOf(profits, confidence);
    const lacksFrom = (share: number): string[] => {
      const least = Math.max(share * tail.loss, NEGLIGIBLE);
      return [
        ...new Set(spots.filter(({ losses }) => losses[book] > least).map(({ lack }) => lack)),
      ];
    };
    const main = lacksFrom(MAIN_SHARE);
    const lesser = lacksFrom(NOTED_SHARE).filter((lack) => !main.includes(lack));
    const warnings = main.map(
      (lack) => `Value at risk cannot show a main risk of this book: ${lack}.`,
    );
    if (sample.isSizedByEquity && !held.every(isEquity)) warnings.push(SIZED_BY_EQUITY);
    const symbols = underlyingsOf(books[book]);
    const isOverruled = volResponse !== VVIX_RESPONSE && isObserved(symbols, sample);
    return {
      valueAtRisk: { ...terms, ...describe(symbols, holdsEquity, sample), ...tail },
      days: profits,
      reasons: [...sample.reasons, ...warnings],
      notes: [
        ...sample.notes,
        ...lesser.map((lack) => `In value at risk, ${lack}.`),
        ...(isOverruled ? [unused] : []),
      ],
    };
  });
}

/** With 500 profits at 99%, the fifth worst loss and the mean of the worst five. */
export function tailOf(
  profits: readonly number[],
  confidence: number,
): Pick<ValueAtRisk, 'loss' | 'expectedShortfall'> {
  const count = Math.max(Math.ceil(profits.length * (1 - confidence) - 1e-9), 1);
  const worst = Float64Array.from(profits).sort().subarray(0, count);
  const mean = worst.reduce((sum, profit) => sum + profit, 0) / count;
  return { loss: 0 - worst[count - 1], expectedShortfall: 0 - mean };
}

/** The underlyings whose options a book holds. */
function underlyingsOf(book: PositionBook): string[] {
  const symbols = instrumentsOf([book]).flatMap((one) =>
    one.kind === 'future' || one.kind === 'share' ? [] : one.symbol,
  );
  return [...new Set(symbols)];
}

function isObserved(symbols: readonly string[], { window }: DaySample): boolean {
  const shows = (symbol: string): boolean =>
    window.every(({ levels, smiles }) => levels.VVIX !== undefined || smiles[symbol]);
  const following = symbols.filter((symbol) => optionSpec(symbol).complex === 'volatility');
  return following.length > 0 && window.length > 0 && following.every(shows);
}

function describe(
  symbols: readonly string[],
  holdsEquity: boolean,
  { description: days, volatility, equityLink }: DaySample,
): Pick<ValueAtRisk, 'description' | 'volatilitySource'> {
  const link = `the S&P 500's link to VIX from ${equityLink.description}`;
  const description = holdsEquity ? `${days}; ${link}` : days;
  if (symbols.length === 0) return { description };
  const sources = symbols.map((symbol) => volatility.sourceOf(symbol));
  const clauses = symbols.map((symbol, index) => {
    const quoted = volatility.quotedDays(symbol);
    const words = {
      'option-quotes': `from ${quoted.length} days of ${volatility.isBorrowed(symbol) ? "other products' " : ''}option quotes to ${quoted.at(-1)?.date}`,
      vvix: `from ${volatility.vvixDays} days of VVIX`,
      assumed: 'assumed',
    };
    return `${symbol} volatility's own moves ${words[sources[index]]}`;
  });
  return {
    description: [description, ...clauses].join('; '),
    volatilitySource: WEAKEST_FIRST.find((source) => sources.includes(source)),
  };
}
