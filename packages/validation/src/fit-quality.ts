import { isTwoSided, optionSpec, type IsoDate } from '@vixd/market';
import { tightMid, type DailyClose } from '@vixd/portfolio';
import { isInside, type Published } from '@vixd/records';

/** One underlying's fits over a year, or over `all` days. */
export interface FitSummary {
  underlying: string;
  period: string;
  days: number;
  /** Days whose smiles had a status other than `ok`, or could not be fitted. */
  flaggedDays: number;
  /** Two-sided quotes that are out of the money, or the only right quoted at their strike. */
  quotes: number;
  /** The share of those with the model between bid and ask. One that was left out is a miss. */
  inside: number | null;
  /** The mean distance from the mid, in vol points, over tight quotes whose bid has a volatility. */
  meanVolError: number | null;
}

export type Tally = Record<
  'days' | 'flaggedDays' | 'quotes' | 'inside' | 'vols' | 'volError',
  number
>;

/** Sums the days' scores. */
export class FitQuality {
  readonly #tallies = new Map<string, Map<string, Tally>>();

  add(date: IsoDate, symbol: string, day: Tally): void {
    const periods = this.#tallies.get(symbol) ?? new Map<string, Tally>();
    this.#tallies.set(symbol, periods);
    for (const period of [date.slice(0, 4), 'all']) {
      const sum = { ...day };
      for (const key of Object.keys(sum) as (keyof Tally)[])
        sum[key] += periods.get(period)?.[key] ?? 0;
      periods.set(period, sum);
    }
  }

  summaries(): FitSummary[] {
    return [...this.#tallies].flatMap(([underlying, periods]) =>
      [...periods]
        .sort(([a], [b]) => (a < b ? -1 : 1))
        .map(([period, { days, flaggedDays, quotes, inside, vols, volError }]) => ({
          ...{ underlying, period, days, flaggedDays, quotes },
          inside: quotes > 0 ? inside / quotes : null,
          meanVolError: vols > 0 ? (100 * volError) / vols : null,
        })),
    );
  }
}

/** One day's fit against the quotes in the files. */
export function scoreFit(close: DailyClose, symbol: string, smiles?: Published<'smiles:'>): Tally {
  const flaggedDays = smiles?.status === 'ok' ? 0 : 1;
  const tally = { days: 1, flaggedDays, quotes: 0, inside: 0, vols: 0, volError: 0 };
  const { roots } = optionSpec(symbol);
  const quotes = close.options.filter(
    (one) => one.symbol === symbol && roots.includes(one.root ?? symbol) && isTwoSided(one),
  );
  const listed = new Set(
    quotes.map(({ expiry, root = symbol, strike, right }) => expiry + root + strike + right),
  );
  for (const quote of quotes) {
    const { expiry, root = symbol, strike, right } = quote;
    if (expiry <= close.date) continue;
    const slice = smiles?.slices.find(
      (one) => one.expiry === expiry && (one.root ?? symbol) === root,
    );
    const outRight = strike < (slice?.forward ?? 0) ? 'P' : 'C';
    if (right !== outRight && listed.has(expiry + root + strike + outRight)) continue;
    tally.quotes += 1;
    const fitted = slice?.quotes.find((one) => one.strike === strike && one.right === right);
    if (!fitted) continue;
    if (isInside(fitted)) tally.inside += 1;
    const { modelVol, bidVol, askVol } = fitted;
    if (modelVol === null || bidVol === null || askVol === null || !tightMid(quote)) continue;
    tally.vols += 1;
    tally.volError += Math.abs(modelVol - (bidVol + askVol) / 2);
  }
  return tally;
}
