import {
  isMarketQuote,
  snapshotOf,
  VIX_OPTIONS,
  type Calendar,
  type Instant,
  type IsoDate,
  type Quote,
  type Snapshot,
} from '@vixd/market';
import type { RecordSet } from '@vixd/records';
import { carryOver, NEAR_CLOSE_MS, precedes } from '../market/carry-over.ts';
import { marketStateOf, type MarketState } from '../market/market-state.ts';
import { Market } from '../market/market.ts';
import { productOf, type Instrument } from '../positions/instrument.ts';
import { isTouched } from '../pricing/path-pricer.ts';
import { ratesAt } from '../stress/daily-closes.ts';
import { updateBaseline, type Baseline } from './baseline.ts';
import type { Checkpoint } from './checkpoints.ts';

/** All that the day's profit needs of earlier markets. Each part is the same until it changes. */
export interface DayMemory {
  baseline?: Baseline;
  /** The newest market that was seen up to a close. */
  closing?: MarketState;
  /** The ids of the barrier options whose barriers have been touched. */
  touched: string[];
}

export interface Observed extends DayMemory {
  baseline: Baseline;
  /** The market, with what it inherits from earlier ones. */
  state: MarketState;
}

export interface DaySources {
  calendar: Calendar;
  /** The user's past days. */
  history?: readonly Quote[];
  /** Of the files that are being read or replayed. */
  checkpoints?: readonly Checkpoint[];
  calibrate: (snapshot: Snapshot) => Promise<RecordSet>;
}

/** Takes in one market after another. The risk service and the commands both go through it. */
export class DayFollower {
  readonly #sources: DaySources;
  #passed = 0;
  #passedAt: Instant | undefined;
  #wasIndexSound = true;
  #recorded: { date: IsoDate; state: MarketState | undefined } | undefined;

  constructor(sources: DaySources) {
    this.#sources = sources;
  }

  /** The checkpoints up to `now` come first, so a replay's speed does not change its profit. */
  async observe(
    memory: DayMemory,
    now: MarketState,
    barriers?: readonly Instrument[],
  ): Promise<Observed> {
    const { calendar, calibrate, checkpoints = [] } = this.#sources;
    // A calibrator that has no quotes yet does not know the date either.
    if (!hasPrices(now)) {
      const baseline = memory.baseline ?? updateBaseline({ now, calendar });
      return { ...memory, baseline, state: { ...now, touched: memory.touched } };
    }
    const yesterday = calendar.previousTradingDay(calendar.tradeDate(now.time));
    const seenUntil = memory.closing && precedes(memory.closing, now) ? memory.closing.time : 0;
    const passed = checkpoints.findLastIndex(({ snapshot }) => snapshot.marketTime <= now.time) + 1;
    let known = memory;
    for (const { snapshot, indexRange, hasJumped } of checkpoints.slice(this.#passed, passed)) {
      const time = snapshot.marketTime;
      if (time < seenUntil || calendar.tradeDate(time) < yesterday) continue;
      const state = marketStateOf(await calibrate(snapshot));
      if (!state || !hasPrices(state)) continue;
      // Ticks count if they lead, with no jump, from or to a level that the market bore out.
      const isSound = !state.doubtful?.includes(VIX_OPTIONS.symbol);
      const ticks = this.#wasIndexSound || (isSound && !hasJumped) ? indexRange : [];
      this.#wasIndexSound = isSound;
      known = await this.#step(known, { ...state, origin: now.origin }, barriers, ticks);
      this.#passedAt = time;
    }
    this.#passed = passed;
    const observed = await this.#step(known, now, barriers);
    // A checkpoint has all of its moment's quotes, and the records may not have caught up with them.
    return now.time === this.#passedAt ? { ...observed, closing: known.closing } : observed;
  }

  async #step(
    memory: DayMemory,
    now: MarketState,
    barriers: readonly Instrument[] | undefined,
    indexRange: number[] = [],
  ): Promise<Observed> {
    const { calendar } = this.#sources;
    const { baseline: held, closing } = memory;
    const state = rememberedMarket(now, memory, { calendar, barriers, indexRange });
    const recorded = await this.#recordedBefore(now);
    const baseline = updateBaseline({ now: state, held, closing, recorded, calendar });
    const isClosing = isNearerClose(state, closing, calendar);
    return { baseline, closing: isClosing ? state : closing, touched: state.touched, state };
  }

  async #recordedBefore({ time, origin }: MarketState): Promise<MarketState | undefined> {
    const { calendar, calibrate, history } = this.#sources;
    if (!history || origin === 'simulated') return undefined;
    const date = calendar.previousTradingDay(calendar.tradeDate(time));
    if (this.#recorded?.date !== date) {
      const snapshot = snapshotOf(closingQuotes(history, date, calendar));
      const state = snapshot && marketStateOf(await calibrate(snapshot));
      this.#recorded = { date, state: state && hasPrices(state) ? state : undefined };
    }
    return this.#recorded.state;
  }
}

/** The market with what it inherits from earlier ones. `indexRange` is where VIX has been since. */
export function rememberedMarket(
  now: MarketState,
  { baseline, closing, touched }: DayMemory,
  terms: { calendar: Calendar; barriers?: readonly Instrument[]; indexRange?: number[] },
): MarketState {
  const { calendar, barriers, indexRange = [] } = terms;
  const origin = (baseline?.state ?? closing ?? now).origin;
  const isSameWorld = (origin === 'simulated') === (now.origin === 'simulated');
  const state = carryOver({ ...now, touched: isSameWorld ? touched : [] }, closing, calendar);
  if (barriers) state.touched = touchedIn(state, barriers, indexRange);
  return state;
}

/** A past day as one market: its quotes near the close, with settlements for the futures' prices. */
function closingQuotes(history: readonly Quote[], date: IsoDate, calendar: Calendar): Quote[] {
  const close = calendar.closeTime(date);
  const isNear = ({ time }: Quote): boolean => Math.abs(time - close) <= NEAR_CLOSE_MS;

  const quoted = history.filter((quote) => isNear(quote) && isMarketQuote(quote));
  const closes = history.flatMap((quote): Quote[] => {
    if (quote.kind === 'nav' && quote.date === date) {
      return [{ kind: 'etp', symbol: quote.symbol, time: close - NEAR_CLOSE_MS, last: quote.last }];
    }
    if (quote.kind !== 'settlement' || quote.date !== date) return [];
    const { symbol, expiry, last } = quote;
    return [{ kind: 'future', symbol, expiry, time: close, last }];
  });
  return [...ratesAt(history, close), ...quoted, ...closes];
}

/** After the close, a market counts only if none was seen nearer to it. */
function isNearerClose(
  now: MarketState,
  closing: MarketState | undefined,
  calendar: Calendar,
): boolean {
  const tradeDate = calendar.tradeDate(now.time);
  const close = calendar.closeTime(tradeDate);
  if (now.time <= close || !closing || !precedes(closing, now)) return true;
  if (calendar.tradeDate(closing.time) !== tradeDate || closing.time === now.time) return true;
  return close - closing.time > Math.max(now.time - close, NEAR_CLOSE_MS);
}

/** The same array as the state's own, unless it has changed. */
function touchedIn(
  state: MarketState,
  barriers: readonly Instrument[],
  indexRange: number[],
): string[] {
  const levels = barriers.length === 0 ? [] : [state.curve.index, ...indexRange];
  const [latest, ...earlier] = levels.map((index) => {
    const view = { smileDynamics: 'sticky-strike', volResponse: 0 } as const;
    return new Market({ ...state, curve: { ...state.curve, index } }, view);
  });
  const touched = barriers.filter((one) => {
    if (!('symbol' in one)) return false;
    const markets = [
      ...(state.doubtful?.includes(one.symbol) ? [] : [latest]),
      ...(productOf(one) === undefined ? earlier : []),
    ];
    return state.touched.includes(one.id) || markets.some((market) => isTouched(one, market));
  });
  const ids = touched.map(({ id }) => id);
  return ids.join() === state.touched.join() ? state.touched : ids;
}

function hasPrices({ curve, products, surfaces }: MarketState): boolean {
  const isPriced = Object.values(products).some(({ price }) => price !== null);
  return curve.points.length > 0 || isPriced || Object.values(surfaces).some(Boolean);
}
