import {
  ES_FUTURE,
  isoTime,
  isTwoSided,
  listOf,
  markPrice,
  SPX_OPTIONS,
  SPY_FUND,
  yearsBetween,
  type Instant,
  type MarketQuote,
  type TickSnapshot,
} from '@vixd/market';
import {
  verdictOf,
  withFlaggedInputs,
  type Assessed,
  type Equity,
  type FlaggedInput,
} from '@vixd/records';
import { markDelay } from './delay.ts';
import { firstOfEach, flag, nameOf, type InputName } from './flags.ts';
import type { ImpliedSpot, ImpliedSpots } from './product-plausibility.ts';
import { isRecent } from './readings.ts';
import { silentEquityPrices, type MarketMoment } from './silence.ts';

/** A price, and the range of the index that it stands for. */
interface Witness extends InputName {
  price: number;
  sides?: { bid: number; ask: number };
  time: Instant;
  low: number;
  high: number;
}

/** How far a price may lie from the index, either way. SPY holds up to a quarter's dividends and pays a fee. */
const LEEWAY = { index: 0.002, options: 0.002, future: 0.002, etp: 0.008 };
/** Interest less dividends, a year, has lain between these. SPX's options give it more closely. */
const CARRY = { least: -0.03, most: 0.06, error: 0.0075 };

/** The `equity` record: each price checked for its age, and against the others and SPX's options. */
export function checkEquityPrices(
  moment: MarketMoment,
  spots: ImpliedSpots,
): Assessed<Equity> | undefined {
  const { ticks } = moment;
  const { symbol } = SPX_OPTIONS;
  const [quotes, spot] = [quotesOf(ticks), spots[symbol]];
  const quoted = quotes.flatMap((quote) => witnessOf(quote, ticks.marketTime, spot?.carry) ?? []);
  if (quoted.length === 0) return undefined;

  const implied = { kind: 'options', symbol, expiry: null } as const;
  const witnesses = spot
    ? [...quoted, { ...implied, ...spot, ...around(spot.price, LEEWAY.options) }]
    : quoted;
  const flagged = firstOfEach([
    ...silentEquityPrices(quoted, moment),
    ...quoted.flatMap((one) => disputed(one, witnesses)),
  ]);
  const priceOf = ({ price, time, sides }: Witness): NonNullable<Equity['fund']> => {
    return { price, quotedAt: isoTime(time), ...sides };
  };
  const only = (kind: InputName['kind']): Equity['fund'] =>
    quoted
      .filter((one) => one.kind === kind)
      .map(priceOf)
      .at(0) ?? null;
  const record: Assessed<Equity> = {
    index: only('index'),
    futures: quoted.flatMap((one) => (one.expiry ? { expiry: one.expiry, ...priceOf(one) } : [])),
    fund: only('etp'),
    ...verdictOf([], witnesses.length > 1 ? [] : [`No other price checks ${nameOf(quoted[0])}.`]),
  };
  const isAllOld = flagged.filter(({ status }) => status === 'stale').length === quoted.length;
  return markDelay(
    withFlaggedInputs(record, flagged, () => isAllOld),
    quotes,
    ticks,
  );
}

/** Whether a price of this moment puts the S&P 500 elsewhere than its options do. */
export function hasIndexLeft(
  { price, carry }: Omit<ImpliedSpot, 'time'>,
  ticks: TickSnapshot,
): boolean {
  const { marketTime } = ticks;
  const { low, high } = around(price, LEEWAY.options);
  return quotesOf(ticks).some((quote) => {
    const witness = isRecent(quote.time, marketTime) && witnessOf(quote, marketTime, carry);
    return witness && (witness.low > high || witness.high < low);
  });
}

type Price = Exclude<MarketQuote, { kind: 'option' }>;

function quotesOf({ indices, equityFutures = [], etps }: TickSnapshot): Price[] {
  return [indices[SPX_OPTIONS.symbol] ?? [], equityFutures, etps[SPY_FUND.symbol] ?? []].flat();
}

function witnessOf(quote: Price, marketTime: Instant, carry?: number): Witness | undefined {
  const { kind, symbol, time } = quote;
  const price = markPrice(quote);
  if (price === undefined) return undefined;
  const expiry = kind === 'future' ? quote.expiry : null;
  const t = expiry ? yearsBetween(marketTime, ES_FUTURE.settlesAt(expiry)) : 0;
  const { low, high } = around(
    kind === 'etp' ? price / SPY_FUND.shareOfIndex : price,
    LEEWAY[kind],
  );
  const { least, most } =
    carry === undefined ? CARRY : { least: carry - CARRY.error, most: carry + CARRY.error };
  const range = { low: low * Math.exp(-most * t), high: high * Math.exp(-least * t) };
  const sides = isTwoSided(quote) ? { bid: quote.bid, ask: quote.ask } : undefined;
  return { kind, symbol, expiry, price, sides, time, ...range };
}

function around(level: number, leeway: number): Pick<Witness, 'low' | 'high'> {
  return { low: level * (1 - leeway), high: level * (1 + leeway) };
}

/** A price yields to newer ones, and to those of its own time unless more of them are on its side. */
function disputed(one: Witness, witnesses: readonly Witness[]): FlaggedInput[] {
  const heard = witnesses.filter(({ time }) => isRecent(time, one.time));
  const against = heard.filter(({ low, high }) => low > one.high || high < one.low);
  if (against.length === 0) return [];
  const newer = heard.filter(({ time }) => !isRecent(one.time, time));
  if (newer.length > 0 && newer.every((other) => against.includes(other))) {
    const last = `${nameOf(one)}, last quoted at ${isoTime(one.time)}, has been overtaken`;
    return [flag(one, 'stale', `${last}: the market has moved since.`)];
  }
  if (2 * against.length < heard.length) return [];
  const names = against.map((other) =>
    other.kind === 'options' ? "SPX's options" : nameOf(other),
  );
  const doubt = `${nameOf(one)} is doubtful at ${one.price.toFixed(2)}`;
  return [flag(one, 'degraded', `${doubt}: it is out of line with ${listOf(names)}.`)];
}
