import type { PositionRisk, RecordSet } from '@vixd/records';
import type { Market } from '../market/market.ts';
import { contractsOf } from '../positions/contracts.ts';
import { isEquity, productOf, settlesAt, type Instrument } from '../positions/instrument.ts';
import type { Position } from '../positions/position.ts';
import type { RiskTable } from '../pricing/risk-table.ts';
import { marketQuoteOf } from './market-quotes.ts';
import type { PositionProfits } from './profit.ts';

/** No listed strike is this many times its forward. */
const FAR_STRIKE = 100;

/** Each position's share of its contract's figures. */
export function positionRows(
  positions: readonly Position[],
  { table, profits, starts, lateStarts }: PositionProfits & { table: RiskTable },
  quoted: { records: RecordSet; market: Market },
): PositionRisk[] {
  const { list, lots, places, sizes, descriptions } = contractsOf(positions);
  const { price, delta, blackDelta, gamma, vega, theta, vol, standardError, reasons } = table;
  const quotes = list.map(({ instrument }, place) =>
    marketQuoteOf(instrument, price[place], quoted),
  );
  const expired = new Array<true | undefined>(list.length);
  const isOnEquity = new Uint8Array(list.length);
  const notes = new Array<string | undefined>(list.length);
  const farStrikes = new Array<string | undefined>(list.length);
  for (const { instrument, first, end, strip } of lots) {
    const options = strip && quoted.market.options(strip);
    if (options && !('reason' in options)) {
      strip.strikes.forEach((strike, index) => {
        const times = Math.round(strike / options.forward);
        if (times > FAR_STRIKE)
          farStrikes[first + index] = `its strike is ${times} times the forward`;
      });
    }
    if (isEquity(instrument)) isOnEquity.fill(1, first, end);
    if (instrument.kind === 'future' && instrument.equity) {
      const underlying = quoted.market.underlying(productOf(instrument) ?? '');
      notes[first] = 'reason' in underlying ? undefined : underlying.note;
    }
    if (hasExpired(instrument, quoted.market)) expired.fill(true, first, end);
  }
  const rows = new Array<PositionRisk>(positions.length);
  for (let index = 0; index < positions.length; index++) {
    const position = positions[index];
    const place = places[index];
    const size = sizes[index];
    if (place < 0) {
      rows[index] = unreadRow(position);
      continue;
    }
    const quote = quotes[place];
    const dollarVega = known(size * vega[place]);
    rows[index] = {
      symbol: position.symbol,
      book: position.book,
      quantity: position.quantity,
      description: descriptions[place],
      price: known(price[place]),
      value: known(size * price[place]),
      profit: known(profits[index]),
      delta: known(size * delta[place]),
      blackDelta: known(size * blackDelta[place]),
      gamma: known(size * gamma[place]),
      vega: isOnEquity[place] && dollarVega ? 0 : dollarVega,
      theta: known(size * theta[place]),
      vol: known(vol[place]),
      standardError: known(standardError[place]) ?? undefined,
      reason:
        reasons[place] ??
        position.doubt ??
        farStrikes[place] ??
        (quote?.isFarOutside ? quote.outside : undefined),
      bid: quote?.bid ?? null,
      ask: quote?.ask ?? null,
      outside: quote?.outside,
      start: known(starts[index]),
      since: lateStarts.get(index),
      expired: expired[place],
      thetaToClose: known(size * table.thetaToClose[place]),
    };
    if (!isOnEquity[place]) continue;
    Object.assign(rows[index], {
      equityDelta: known(size * table.equityDelta[place]),
      equityGamma: known(size * table.equityGamma[place]),
      equityVega: dollarVega,
      note: notes[place],
    });
  }
  return rows;
}

function hasExpired(instrument: Instrument, { time }: Market): boolean {
  return instrument.kind !== 'share' && settlesAt(instrument) <= time;
}

/** The row of a position whose contract is not understood. */
function unreadRow({ symbol, book, quantity, instrument }: Position): PositionRisk {
  const greeks = { delta: null, blackDelta: null, gamma: null, vega: null, theta: null };
  const figures = { price: null, value: null, profit: null, ...greeks, vol: null };
  return {
    symbol,
    book,
    quantity,
    description: null,
    ...figures,
    standardError: undefined,
    reason: 'reason' in instrument ? instrument.reason : undefined,
    bid: null,
    ask: null,
    start: null,
    thetaToClose: null,
  };
}

function known(figure: number): number | null {
  return Number.isNaN(figure) ? null : figure;
}
