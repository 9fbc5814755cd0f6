import { InputError } from '@vixd/market';
import { z } from 'zod';
import { httpUrl } from '../http.ts';
import { defineSource } from '../source.ts';
import { dxlinkAdapter } from './adapter.ts';
import { checkInstruments, dxfeed } from './dxfeed.ts';
import { tastytrade } from './tastytrade.ts';

const NEEDS =
  'For tastytrade, set VIXD_TASTYTRADE_CLIENT_SECRET and VIXD_TASTYTRADE_REFRESH_TOKEN. ' +
  'For dxFeed, set VIXD_DXLINK_URL, VIXD_DXLINK_TOKEN and VIXD_DXLINK_INSTRUMENTS.';

export const dxlink = defineSource({
  name: 'dxlink',
  settings: z.object({
    tastytradeUrl: httpUrl.default('https://api.tastyworks.com'),
    tastytradeClientSecret: z.string().optional(),
    tastytradeRefreshToken: z.string().optional(),
    dxlinkUrl: z.url({ protocol: /^wss?$/, error: 'must be a wss address' }).optional(),
    dxlinkToken: z.string().optional(),
    dxlinkInstruments: z.string().optional(),
    dxlinkDelaySeconds: z.coerce.number().min(0).max(86_400).optional(),
  }),
  secrets: ['tastytradeClientSecret', 'tastytradeRefreshToken', 'dxlinkToken'],
  create(settings) {
    const { tastytradeClientSecret: clientSecret, tastytradeRefreshToken: refreshToken } = settings;
    const { dxlinkUrl: url, dxlinkToken: token, dxlinkInstruments: instruments } = settings;
    const delay = settings.dxlinkDelaySeconds;
    if ((clientSecret ?? refreshToken) && (url ?? token ?? instruments)) {
      throw new InputError(`--feed dxlink has settings of both vendors, and can use one. ${NEEDS}`);
    }
    if (clientSecret && refreshToken) {
      const account = { url: settings.tastytradeUrl, clientSecret, refreshToken };
      return dxlinkAdapter(tastytrade(account), delay);
    }
    if (!url || !instruments) throw new InputError(`--feed dxlink needs an account. ${NEEDS}`);
    return {
      ...dxlinkAdapter(dxfeed({ url, token, instruments }), delay),
      check: () => checkInstruments(instruments),
    };
  },
});
