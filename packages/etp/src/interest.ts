import { addDays, newYorkDate, newYorkTime, type IsoDate, type RateQuote } from '@vixd/market';

/** A 91-day bill's return over some calendar days, from its discount rate. */
export function billReturn(rate: number, days: number): number {
  return (1 - (rate * 91) / 360) ** (-days / 91) - 1;
}

/** The last rate known by the end of `date`, or else the first. `rates` are oldest first. */
export function rateOn(rates: readonly RateQuote[], date: IsoDate): number | undefined {
  const midnight = newYorkTime(date, 24);
  return (rates.findLast(({ time }) => time < midnight) ?? rates.at(0))?.last;
}

/** What is assumed where the rates, oldest first, do not cover the dates. */
export function describeRates(rates: readonly RateQuote[], from: IsoDate, to: IsoDate): string[] {
  if (rates.length === 0) return ['No rates were given, so no interest accrues.'];
  const [oldest, newest] = [rates[0], rates[rates.length - 1]].map(({ time }) => newYorkDate(time));
  const notes: string[] = [];
  if (oldest > from) notes.push(`The rates begin on ${oldest}; earlier days use that rate.`);
  if (newest < addDays(to, -7)) notes.push(`The rates end on ${newest}; later days use that rate.`);
  return notes;
}
