import { listOf } from '@vixd/market';
import { z } from 'zod';
import { httpUrl } from '../http.ts';
import { defineSource, Refusal } from '../source.ts';
import { dailyAdapter, fetchQuotes, lastDays } from './daily.ts';

const FUNDS = ['UVXY', 'SVXY', 'VIXY', 'VIXM'];

/** ProShares' closing values of its own funds. */
export const proshares = defineSource({
  name: 'proshares',
  settings: z.object({
    prosharesUrl: httpUrl.default('https://accounts.profunds.com/etfdata/ByFund'),
  }),
  create: ({ prosharesUrl }) =>
    dailyAdapter(({ wanted }) => {
      const funds = FUNDS.filter((symbol) => wanted.etps.includes(symbol));
      if (funds.length === 0) {
        throw new Refusal(`It has only ${listOf(FUNDS)}, which VIXD_FEED_SYMBOLS leaves out.`);
      }
      return funds.map((symbol) => ({
        title: `${symbol}'s closing value`,
        async fetch(link) {
          const name = `${symbol}-historical_nav.csv`;
          const quotes = await fetchQuotes(link, `${prosharesUrl}/${name}`, name);
          const navs = quotes.filter((quote) => quote.kind === 'nav' && quote.symbol === symbol);
          // Older rows are restated after a split.
          return lastDays(navs, 1);
        },
      }));
    }),
});
