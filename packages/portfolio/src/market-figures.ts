import { measureFutures } from '@vixd/analytics';
import {
  addDays,
  MINUTE_MS,
  newYorkDate,
  VIX_OPTIONS,
  VX_FUTURE,
  type Calendar,
  type IsoDate,
} from '@vixd/market';
import type { Family, FlaggedInput, Published, RecordSet } from '@vixd/records';
import type { Limit, MarketFigure } from './config.ts';

/** What is known of a figure. With a `gap`, its values are partial or in doubt, or there are none. */
export interface Reading {
  values: number[];
  gap?: string;
}

export interface MarketRecords {
  records: RecordSet;
  calendar: Calendar;
}

type Uses = (input: FlaggedInput) => boolean;

interface FigureSource {
  families: Family[];
  read: (market: MarketRecords, limit: Limit) => Reading;
  /** Stands in for a smaller bound in the clearing margin, which would otherwise vanish at zero. */
  scale?: number;
}

/** The index rests at night while the futures move, and no record flags that. */
const OLD_INDEX_MS = 15 * MINUTE_MS;
const THIRTY_DAYS = 30 / 365;

export const MARKET_SOURCES: Record<MarketFigure, FigureSource> = {
  vix: { families: ['curve'], read: readIndex },
  future: { families: ['curve'], read: readFuture },
  future30: ofCurve('future30', [1, 2], 'the first two monthly futures'),
  contango: { ...ofCurve('contango', [1, 2], 'the first two monthly futures'), scale: 0.25 },
  basis: { ...ofCurve('basis', [1], 'the front future and a current VIX'), scale: 0.25 },
  vvix: { families: ['analytics'], read: readVvix },
  atmVol: ofSmile('atmVol'),
  skew: { ...ofSmile('skew'), scale: 1 },
  riskReversal: { ...ofSmile('riskReversal'), scale: 0.25 },
  price: ofProduct('marketPrice', 'a price'),
  fairValue: ofProduct('fairValue', 'a fair value'),
  rollCost: { ...ofProduct('rollCost', 'the prices of its futures'), scale: 2 },
};

/** A figure is no better than the quotes that it `uses`, and is in doubt once its record is stale. */
export function readingFrom(
  record: Published | undefined,
  value: number | null | undefined,
  lack: string,
  uses: Uses,
): Reading {
  if (!record || typeof value !== 'number') return { values: [], gap: lack };
  const isCurrent = record.status !== 'stale' && record.status !== 'unavailable';
  const doubt = isCurrent
    ? record.flaggedInputs?.find(uses)?.reason
    : (record.reasons[0] ?? `its record is ${record.status}`);
  return { values: [value], gap: doubt?.replace(/\.$/, '') };
}

/** A late feed is flagged too, but its figures are right as of their own time. */
export const anyQuote: Uses = ({ kind }) => kind !== 'feed';

const theIndex: Uses = ({ kind }) => kind === 'index';

function futuresOf(expiries: (IsoDate | undefined)[]): Uses {
  return ({ kind, expiry }) => kind === 'future' && expiries.includes(expiry ?? undefined);
}

/** The front month is 1. */
function monthly({ records, calendar }: MarketRecords, month: number): IsoDate | undefined {
  if (!records.curve) return undefined;
  const time = Date.parse(records.curve.asOf);
  const expiries = calendar.monthlyExpiriesAfter(addDays(newYorkDate(time), -1), month + 2);
  return expiries.filter((expiry) => VX_FUTURE.settlesAt(expiry) > time)[month - 1];
}

function readIndex({ records: { curve } }: MarketRecords): Reading {
  const reading = readingFrom(
    curve,
    curve?.index,
    'it needs a quote of VIX, and of a future',
    theIndex,
  );
  const age = Date.parse(curve?.asOf ?? '') - Date.parse(curve?.indexQuotedAt ?? '');
  if (age > OLD_INDEX_MS) reading.gap ??= `VIX was last quoted at ${curve?.indexQuotedAt}`;
  return reading;
}

function readFuture(market: MarketRecords, { expiry, month = 1 }: Limit): Reading {
  const { curve } = market.records;
  const date = expiry ?? monthly(market, month);
  const point = curve?.points.find((one) => one.expiry === date);
  const lack = `the future of ${date ?? `month ${month}`} has no price`;
  return readingFrom(curve, point?.forward, lack, futuresOf([date]));
}

/** From the curve, so that these follow every tick and do not go stale with the options. */
function ofCurve(
  figure: 'future30' | 'contango' | 'basis',
  months: number[],
  needs: string,
): FigureSource {
  const read = (market: MarketRecords): Reading => {
    const { curve } = market.records;
    const lack = `it needs ${needs}`;
    if (!curve?.points.length) return { values: [], gap: lack };
    const value = measureFutures(curve, market.calendar, Date.parse(curve.asOf))[figure];
    const isOwnFuture = futuresOf(months.map((month) => monthly(market, month)));
    const uses: Uses = (input) => isOwnFuture(input) || (figure !== 'contango' && theIndex(input));
    return readingFrom(curve, value, lack, uses);
  };
  return { families: ['curve'], read };
}

function readVvix({ records: { analytics } }: MarketRecords): Reading {
  const terms = analytics?.vvixTerms.filter(({ weight }) => weight !== 0) ?? [];
  const uses: Uses = ({ kind, symbol, expiry }) =>
    (kind === 'future' || symbol === VIX_OPTIONS.symbol) &&
    terms.some((term) => term.expiry === expiry);
  return readingFrom(analytics, analytics?.vvix, 'too few VIX options are quoted', uses);
}

function ofSmile(figure: 'atmVol' | 'skew' | 'riskReversal'): FigureSource {
  const read = ({ records }: MarketRecords, limit: Limit): Reading => {
    const { symbol = VIX_OPTIONS.symbol, expiry } = limit;
    const { analytics } = records;
    const smile = analytics?.smiles[symbol]
      ?.filter((one) => expiry === undefined || one.expiry === expiry)
      .sort((a, b) => Math.abs(a.t - THIRTY_DAYS) - Math.abs(b.t - THIRTY_DAYS))
      .at(0);
    const lack = `no smile of ${symbol} gives it${expiry ? ` for ${expiry}` : ''}`;
    const uses: Uses = (input) => input.kind === 'etp' || input.expiry === smile?.expiry;
    // The smiles say which of their quotes are in doubt, and the analytics whether they are measured.
    const reading = readingFrom(records[`smiles:${symbol}`], smile?.[figure], lack, uses);
    return { ...reading, gap: reading.gap ?? readingFrom(analytics, 0, lack, () => false).gap };
  };
  return { families: ['analytics', 'smiles'], read };
}

function ofProduct(field: 'marketPrice' | 'fairValue' | 'rollCost', needs: string): FigureSource {
  const read = ({ records }: MarketRecords, { symbol }: Limit): Reading => {
    const product = records[`etp:${symbol}`];
    const value = field === 'rollCost' ? product?.rollCost?.annual : product?.[field];
    const uses: Uses = ({ kind }) => kind === (field === 'marketPrice' ? 'etp' : 'future');
    return readingFrom(product, value, `${symbol} lacks ${needs}`, uses);
  };
  return { families: ['etp'], read };
}
