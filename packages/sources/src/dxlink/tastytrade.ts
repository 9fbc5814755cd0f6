import { listOf, MINUTE_MS } from '@vixd/market';
import { z } from 'zod';
import { request, type Answer } from '../http.ts';
import { Refusal, RetryLater, type Link } from '../source.ts';
import { hasDelayedPath, type Listing, type Provider } from './provider.ts';

export interface TastytradeAccount {
  url: string;
  clientSecret: string;
  refreshToken: string;
}

/** An access token lasts fifteen minutes. */
const ACCESS_MS = 10 * MINUTE_MS;
const REQUESTS_PER_SECOND = 5;
const MAX_PAGES = 20;
const MAX_REFUSED_TOKENS = 3;
const [BAD_REQUEST, UNAUTHORIZED, FORBIDDEN, NOT_FOUND] = [400, 401, 403, 404];

const loginSchema = z.object({ access_token: z.string().min(1) });

const quoteTokenSchema = z.object({
  data: z.object({
    token: z.string().min(1),
    'dxlink-url': z.url({ protocol: /^wss?$/ }),
    level: z.string().optional(),
  }),
});

const futuresSchema = z.object({
  data: z.object({
    items: z.array(
      z.object({
        'product-code': z.string(),
        'expiration-date': z.string(),
        'streamer-symbol': z.string().nullish(),
      }),
    ),
  }),
  pagination: z.object({ 'total-pages': z.number() }).nullish(),
});

const strikeSchema = z.object({
  'strike-price': z.coerce.number(),
  'call-streamer-symbol': z.string().nullish(),
  'put-streamer-symbol': z.string().nullish(),
});

/** Each item is one root, such as VIX or VIXW. */
const chainSchema = z.object({
  data: z.object({
    items: z.array(
      z.object({
        'root-symbol': z.string(),
        expirations: z
          .array(z.object({ 'expiration-date': z.string(), strikes: z.array(strikeSchema) }))
          .default([]),
      }),
    ),
  }),
});

/** It asks only for the `read` scope, so its token cannot place an order. */
export function tastytrade({ url, clientSecret, refreshToken }: TastytradeAccount): Provider {
  const base = url.replace(/\/+$/, '');
  let access: { token: string; until: number } | undefined;

  async function logIn(link: Link): Promise<string> {
    const grant = { grant_type: 'refresh_token', scope: 'read' };
    const answer = await request(link, `${base}/oauth/token`, {
      method: 'POST',
      redirect: 'error',
      headers: { 'Content-Type': 'application/json' },
      body: JSON.stringify({ ...grant, refresh_token: refreshToken, client_secret: clientSecret }),
    });
    // Repeated failures get the address blocked for hours.
    if ([BAD_REQUEST, UNAUTHORIZED, FORBIDDEN].includes(answer.status)) {
      throw new Refusal(
        `tastytrade refused the login (${faultOf(answer)}). Check VIXD_TASTYTRADE_CLIENT_SECRET and VIXD_TASTYTRADE_REFRESH_TOKEN.`,
      );
    }
    const { access_token: token } = read(answer, loginSchema, 'the login');
    link.hide(token);
    access = { token, until: link.now() + ACCESS_MS };
    return token;
  }

  return {
    limits: { total: 25_000, perMinute: 10_000 },
    refusal(detail, count) {
      const sentence = `dxLink refused the token that tastytrade issued. ${detail}`.trim();
      if (count < MAX_REFUSED_TOKENS) return new Error(sentence);
      return new Refusal(`${sentence} Ask tastytrade whether the account may stream quotes.`);
    },
    async admit(link) {
      const held = access && link.now() < access.until ? access.token : undefined;
      const headers = { Authorization: `Bearer ${held ?? (await logIn(link))}` };
      const pace = link.pacer(REQUESTS_PER_SECOND);
      const get: Get = async (path) => {
        await pace();
        const answer = await request(link, base + path, { headers, redirect: 'error' });
        if (answer.status !== UNAUTHORIZED) return answer;
        access = undefined;
        const sentence = `tastytrade refused its own access token (${faultOf(answer)}).`;
        throw held ? new Error(sentence) : new RetryLater(sentence, 5 * MINUTE_MS);
      };

      const answer = await get('/api-quote-tokens');
      if ([FORBIDDEN, NOT_FOUND].includes(answer.status)) {
        throw new Refusal(
          `tastytrade gives this login no quotes (${faultOf(answer)}). They need an opened account.`,
        );
      }
      const { token, level, 'dxlink-url': url } = read(answer, quoteTokenSchema, 'a token').data;
      link.hide(token);
      const listings = [...(await listFutures(link, get)), ...(await listOptions(link, get))];
      return { url, token, listings, isDelayed: level === 'demo' || hasDelayedPath(url) };
    },
  };
}

type Get = (path: string) => Promise<Answer>;

async function listFutures({ wanted }: Link, get: Get): Promise<Listing[]> {
  const products = wanted.futures.map((code) => `product-code[]=${code}`).join('&');
  const listings: Listing[] = [];
  for (let page = 0, pages = products ? 1 : 0; page < Math.min(pages, MAX_PAGES); page++) {
    const answer = await get(`/instruments/futures?${products}&page-offset=${page}`);
    const found = read(answer, futuresSchema, 'the futures');
    pages = found.pagination?.['total-pages'] ?? 1;
    for (const item of found.data.items) {
      const { 'streamer-symbol': id, 'product-code': symbol, 'expiration-date': expiry } = item;
      if (id) listings.push([id, { kind: 'future', symbol, expiry }]);
    }
  }
  return listings;
}

async function listOptions(link: Link, get: Get): Promise<Listing[]> {
  const listings: Listing[] = [];
  const lacking: string[] = [];
  for (const { symbol } of link.wanted.options) {
    const answer = await get(`/option-chains/${symbol}/nested`);
    if (answer.status === NOT_FOUND) {
      lacking.push(symbol);
      continue;
    }
    const { items } = read(answer, chainSchema, `${symbol}'s options`).data;
    for (const { 'root-symbol': root, expirations } of items) {
      for (const { 'expiration-date': expiry, strikes } of expirations) {
        for (const row of strikes) {
          const terms = { kind: 'option', root, expiry, strike: row['strike-price'] } as const;
          const [call, put] = [row['call-streamer-symbol'], row['put-streamer-symbol']];
          if (call) listings.push([call, { ...terms, right: 'C' }]);
          if (put) listings.push([put, { ...terms, right: 'P' }]);
        }
      }
    }
  }
  if (lacking.length > 0) {
    link.notice('chains', `tastytrade lists no options on ${listOf(lacking, 'or')}.`);
  }
  return listings;
}

function read<Value>(answer: Answer, schema: z.ZodType<Value>, what: string): Value {
  const failed = `tastytrade did not give ${what}`;
  if (!answer.ok) throw new Error(`${failed} (${faultOf(answer)}).`);
  const { data, error } = schema.safeParse(jsonOf(answer));
  if (!error) return data;
  throw new Error(`${failed} in a form that vixd knows, at "${error.issues[0].path.join('.')}".`);
}

const faultSchema = z.union([
  z.object({ error: z.object({ message: z.string() }) }).transform(({ error }) => error.message),
  z.object({ error_description: z.string() }).transform((fault) => fault.error_description),
]);

function faultOf(answer: Answer): string {
  const { data: message } = faultSchema.safeParse(jsonOf(answer));
  return `HTTP ${answer.status}${message ? `: ${message}` : ''}`;
}

function jsonOf({ body }: Answer): unknown {
  try {
    return JSON.parse(body.toString());
  } catch {
    return undefined;
  }
}
