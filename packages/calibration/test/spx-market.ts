// SPX quotes from Gatheral and Jacquier's SSVI surface, which is free of arbitrage.
import { addDays, settlementTime, standardCalendar, weekday, yearsBetween } from '@vixd/market';
import { blackPrice } from '@vixd/numerics';

export const [SPOT, FUNDING, DIVIDENDS] = [5000, 0.05, 0.015];

/** The next `count` trading days as SPXW, and then third Fridays as SPX, the first as both. */
export function listings(today: string, count: number, months: number) {
  const listed = [];
  for (let date = today; listed.length < count; date = standardCalendar.nextTradingDay(date)) {
    listed.push({ expiry: date, root: 'SPXW' });
  }
  for (let date = addDays(today, 1); listed.length < count + months; date = addDays(date, 1)) {
    const day = Number(date.slice(8));
    const isThirdFriday = weekday(date) === 5 && day >= 15 && day <= 21;
    if (isThirdFriday && standardCalendar.isTradingDay(date)) listed.push({ expiry: date });
  }
  return listed;
}

export function spxMarket({ time, listed, step = 10, spread = 1, variance = undefined }) {
  const termsOf = ({ expiry, root = 'SPX' }) => {
    const at = settlementTime('SPX', expiry, root);
    const t = yearsBetween(time, at);
    const theta = variance ? variance(at) : 0.16 ** 2 * t;
    const forward = SPOT * Math.exp((FUNDING - DIVIDENDS) * t);
    const [phi, rho] = [0.9 / Math.sqrt(theta * (1 + theta)), -0.7];
    const volAt = (strike: number) => {
      const k = phi * Math.log(strike / forward);
      return Math.sqrt((theta * (1 + rho * k + Math.sqrt((k + rho) ** 2 + 1 - rho ** 2))) / 2 / t);
    };
    return { t, forward, discount: Math.exp(-FUNDING * t), theta, volAt };
  };
  const quotes = listed.flatMap((listing) => {
    const { theta, volAt, ...terms } = termsOf(listing);
    const reach = Math.max(Math.sqrt(theta), 0.004);
    const [low, high] = [SPOT * Math.exp(-8 * reach), SPOT * Math.exp(3 * reach)];
    const options = [];
    for (let strike = step * Math.ceil(low / step); strike <= high; strike += step) {
      for (const right of ['C', 'P'] as const) {
        const price = blackPrice({ ...terms, strike, right, vol: volAt(strike) });
        const half = spread * (0.03 + 0.003 * price);
        // Rounding to the tick leaves the mid off the true price, as in life.
        const bid = Math.floor((price - half) * 20) / 20;
        const ask = Math.ceil((price + half) * 20) / 20;
        const sides = { ask, ...(bid > 0 && { bid }) };
        options.push({ kind: 'option', symbol: 'SPX', time, ...listing, strike, right, ...sides });
      }
    }
    return options;
  });
  return { quotes, termsOf };
}
