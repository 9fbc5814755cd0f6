import { newYorkDate, type Quote } from '@vixd/market';
import { z } from 'zod';
import { httpUrl } from '../http.ts';
import { defineSource, type Link } from '../source.ts';
import { dailyAdapter, fetchQuotes, lastDays, type DailyFile } from './daily.ts';

const ADDRESS =
  'https://home.treasury.gov/resource-center/data-chart-center/interest-rates/daily-treasury-rates.csv';

const TABLES = [
  // A closing value may be carried over some weeks, each day at its own rate.
  { title: 'the bill rates', type: 'daily_treasury_bill_rates', kind: 'rate', days: 20 },
  { title: 'the yield curve', type: 'daily_treasury_yield_curve', kind: 'yield', days: 1 },
] as const;

/** The US Treasury's 13-week bill rate and its yield curve. */
export const treasury = defineSource({
  name: 'treasury',
  settings: z.object({ treasuryUrl: httpUrl.default(ADDRESS) }),
  create({ treasuryUrl }) {
    const files = TABLES.map(({ title, type, kind, days }): DailyFile => {
      const fetchYear = async (link: Link, year: number): Promise<Quote[]> => {
        const url = `${treasuryUrl}/${year}/all?type=${type}&field_tdr_date_value=${year}&_format=csv`;
        const quotes = await fetchQuotes(link, url, `${type}.csv`);
        return lastDays(
          quotes.filter((quote) => quote.kind === kind),
          days,
        );
      };
      return {
        title,
        fetch(link) {
          const today = newYorkDate(link.now());
          const year = Number(today.slice(0, 4));
          // A year's file is empty until its first close.
          const isNewYear = today < `${year}-01-08`;
          const fetched = fetchYear(link, year);
          return isNewYear ? fetched.catch(() => fetchYear(link, year - 1)) : fetched;
        },
      };
    });
    return dailyAdapter(() => files);
  },
});
