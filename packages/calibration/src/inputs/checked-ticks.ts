import { describeLeftOut } from '@vixd/local-vol';
import { isoTime, listOf, tradingTime, type IsoDate } from '@vixd/market';
import {
  markDegraded,
  withFlaggedInputs,
  type Assessed,
  type Curve,
  type Etp,
  type FlaggedInput,
  type Holding,
} from '@vixd/records';
import { doubtfulSettlements, unexplainedPremium } from './close-plausibility.ts';
import { implausibleReadings } from './curve-plausibility.ts';
import { markDelay } from './delay.ts';
import { implausibleProducts, type ImpliedSpots } from './product-plausibility.ts';
import { firstOfEach, flag, isSame, nameOf, priceOf } from './flags.ts';
import {
  confirmedAt,
  frontMonths,
  isRecent,
  isUnchecked,
  readingsOf,
  type QuotedMarket,
  type Reading,
} from './readings.ts';
import { silentTicks, vanishedFutures } from './silence.ts';

/** The figures of one tick, before anything is known of the quotes behind them. */
export interface UncheckedTicks extends QuotedMarket {
  curve: Assessed<Curve>;
  values: readonly Assessed<Etp>[];
  spots: ImpliedSpots;
}

export interface CheckedTicks {
  curve: Assessed<Curve>;
  values: Assessed<Etp>[];
  /** Every index, forward and product's price that is old or doubtful. */
  flagged: FlaggedInput[];
}

/** The one check of age and plausibility. Each record takes the verdicts of its own inputs. */
export function checkTicks(market: UncheckedTicks): CheckedTicks {
  const readings = readingsOf(market);
  const onCurve = implausibleReadings(readings, market.ticks.marketTime);
  const found = [
    ...silentTicks(readings, market),
    ...vanishedFutures(readings, market),
    ...onCurve,
    ...implausibleProducts({ ...market, readings, flagged: onCurve }),
    ...leftOut(readings, market.curve),
  ];
  const flagged = firstOfEach(found);
  return {
    curve: markCurve(market, readings, flagged),
    values: market.values.map((value) => markProduct(value, market, readings, flagged)),
    flagged,
  };
}

/** A forward that θ(t) cannot reach is in doubt for the products and the books too. */
function leftOut(readings: readonly Reading[], { points }: Curve): FlaggedInput[] {
  return readings.flatMap((reading) => {
    const { expiry, level } = reading;
    if (expiry === null || points.some((point) => point.expiry === expiry)) return [];
    return flag(reading, 'degraded', describeLeftOut({ expiry, forward: level }));
  });
}

function markCurve(
  { curve, ticks, calendar }: UncheckedTicks,
  readings: readonly Reading[],
  flagged: readonly FlaggedInput[],
): Assessed<Curve> {
  const quotedAt = (expiry: IsoDate | null): string | null =>
    readings.find((one) => one.expiry === expiry)?.quotedAt ?? null;
  const points = curve.points.map((point) => ({ ...point, quotedAt: quotedAt(point.expiry) }));
  const vouchedFor = readings.filter(
    (one) => !isRecent(one.time, ticks.marketTime) && isRecent(confirmedAt(one), ticks.marketTime),
  );
  const notes = [
    ...curve.notes,
    ...vouchedFor.map(describeVouchedFor),
    ...describeUnchecked(readings),
  ];
  const dated = { ...curve, indexQuotedAt: quotedAt(null), points, notes };
  if (flagged.length === 0) return markDelay(dated, readings, ticks);

  // An index that a move has overtaken at night is not used. One that is silent by day is a fault.
  const isDue =
    tradingTime(calendar, 'index', [ticks.marketTime - 1, ticks.marketTime]).regularMs > 0;
  const own = flagged.filter(
    (one) =>
      (one.kind === 'future' || readings.some(isSame(one))) &&
      (one.kind !== 'index' || one.status === 'degraded' || curve.spotSource === 'index' || isDue),
  );
  const front = frontMonths(readings);
  const marked = withFlaggedInputs(dated, own, (one) => front.some(isSame(one)));
  return markDelay(marked, readings, ticks);
}

function describeVouchedFor(future: Reading): string {
  return `Its options confirm ${nameOf(future)}, last quoted at ${future.quotedAt}.`;
}

/** The front of the curve can be steep, so its shape alone lets a large error through there. */
function describeUnchecked(readings: readonly Reading[]): string[] {
  const unchecked = frontMonths(readings).filter(isUnchecked);
  if (unchecked.length === 0) return [];
  const names = listOf(unchecked.map(nameOf));
  return [`With no previous close and no options, only the curve's shape checks ${names}.`];
}

function markProduct(
  value: Assessed<Etp>,
  market: UncheckedTicks,
  readings: readonly Reading[],
  flagged: readonly FlaggedInput[],
): Assessed<Etp> {
  const { ticks, calendar } = market;
  const legOf = ({ expiry }: Holding): Reading | undefined =>
    readings.find((reading) => reading.expiry === expiry);
  const inputs = [ticks.etps[value.symbol], ...value.holdings.map(legOf)];
  const holdings = value.holdings.map((holding) => {
    const isClose = holding.source === 'close';
    const close = isClose ? isoTime(calendar.closeTime(value.previousCloseDate)) : undefined;
    return { ...holding, quotedAt: close ?? legOf(holding)?.quotedAt ?? null };
  });
  const doubts = [...doubtfulSettlements(value, market), ...unexplainedPremium(value, flagged)];
  const dated = markDegraded({ ...value, holdings }, ...doubts);
  if (flagged.length === 0) return markDelay(dated, inputs, ticks);

  // Once today's settlements are in, they are the prices until the next session opens.
  const isSettled = value.previousCloseDate === calendar.tradeDate(ticks.marketTime);
  const restsOn = (input: FlaggedInput): boolean =>
    value.holdings.some((holding) => {
      const leg = legOf(holding);
      if (!leg || !isSame(leg)(input)) return false;
      return holding.source !== 'close' || (input.status === 'stale' && !isSettled);
    });
  const own = flagged.filter((input) => restsOn(input) || isSame(priceOf(value))(input));
  // The fair value does not depend on the product's own price.
  return markDelay(withFlaggedInputs(dated, own, restsOn), inputs, ticks);
}
