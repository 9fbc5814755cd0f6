// tastytrade's API and dxFeed's dxLink server on one loopback port, with their documented faults.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { DAY_MS, standardCalendar, type MarketQuote } from '@vixd/market';
import { WebSocketServer } from 'ws';
import type { StandInMarket } from '../kit/index.ts';

const [CLIENT_SECRET, REFRESH_TOKEN] = ['client-secret-5f2a91', 'refresh-token-77c0de'];
/** The real limit is unpublished. The vendor's client sends a little over 8 KB. */
const MAX_FRAME_BYTES = 12_000;
const FUTURES_PER_PAGE = 5;
const MONTH_CODES = 'FGHJKMNQUVXZ';

const isWeekly = ({ expiry }) => !standardCalendar.isMonthlyExpiry(expiry);
const rootOf = (quote) =>
  quote.root ?? (quote.symbol === 'VIX' && isWeekly(quote) ? 'VIXW' : quote.symbol);

export function streamerSymbol(quote: MarketQuote): string {
  if (quote.kind === 'option') {
    const date = quote.expiry.slice(2).replaceAll('-', '');
    return `.${rootOf(quote)}${date}${quote.right}${quote.strike}`;
  }
  if (quote.kind !== 'future') return quote.symbol;
  const [year, month] = quote.expiry.split('-');
  const days = (Date.parse(quote.expiry) - Date.parse(year)) / DAY_MS;
  const isWeek = quote.symbol === 'VX' && isWeekly(quote);
  const week = isWeek ? String(Math.floor(days / 7) + 1).padStart(2, '0') : '';
  return `/${quote.symbol}${week}${MONTH_CODES[+month - 1]}${year.slice(2)}:XCBF`;
}

export async function startDxlink(market: StandInMarket, given = {}) {
  /** A test may change these as it goes. */
  const quirks = {
    level: 'api',
    /** `reordered` sends the fields in an order of its own, and says so just before the data. */
    config: 'reordered' as 'reordered' | 'absent',
    datesQuotes: false,
    /** Symbols that are listed, and never quoted. */
    mute: [] as string[],
    indexLateMs: 0,
    keepaliveSeconds: 60,
    /** Answers for the next requests, in place of the real ones. */
    failures: [] as { status: number; headers?: object }[],
    refusesTokens: false,
    ...given,
  };
  const issue = () => randomBytes(12).toString('hex');
  let [accessToken, quoteToken] = [issue(), issue()];
  const issued = [accessToken, quoteToken];
  let [logins, isRefusing] = [0, false];
  const requests: string[] = [];
  const frames: { from: string; message }[] = [];
  const sessions = new Set<ReturnType<typeof serve>>();
  const listed = (kind: string) => market.quotes.filter((quote) => quote.kind === kind);

  async function answer(request): Promise<[number, unknown]> {
    const { pathname, searchParams } = new URL(request.url, 'http://stand-in');
    const error = (code, message) => ({ error: { code, message } });
    if (!/^\S+\/\S+$/.test(request.headers['user-agent'] ?? '')) return [401, '<html>nginx</html>'];
    if (pathname === '/ipf') return [200, profiles()];
    if (pathname === '/oauth/token') {
      logins += 1;
      const { grant_type, client_secret, refresh_token, scope } = await json(request);
      const isKnown = client_secret === CLIENT_SECRET && refresh_token === REFRESH_TOKEN;
      if (isRefusing || !isKnown || grant_type !== 'refresh_token' || scope !== 'read') {
        return [400, { error_code: 'invalid_grant', error_description: `Bad ${refresh_token}` }];
      }
      return [200, { access_token: accessToken, token_type: 'Bearer', expires_in: 900 }];
    }
    if (isRefusing || request.headers.authorization !== `Bearer ${accessToken}`) {
      return [401, error('token_invalid', `${request.headers.authorization} has expired`)];
    }
    if (pathname === '/api-quote-tokens') {
      return [200, { data: { token: quoteToken, 'dxlink-url': url, level: quirks.level } }];
    }
    if (pathname === '/instruments/futures') {
      const codes = searchParams.getAll('product-code[]');
      const all = listed('future').filter(({ symbol }) => codes.includes(symbol));
      const from = FUTURES_PER_PAGE * Number(searchParams.get('page-offset'));
      const items = all.slice(from, from + FUTURES_PER_PAGE).map((quote) => ({
        'product-code': quote.symbol,
        'expiration-date': quote.expiry,
        'streamer-symbol': streamerSymbol(quote),
      }));
      const pagination = { 'total-pages': Math.ceil(all.length / FUTURES_PER_PAGE) };
      return [200, { data: { items }, pagination }];
    }
    const [, symbol] = /^\/option-chains\/(\w+)\/nested$/.exec(pathname) ?? [];
    const options = listed('option').filter((quote) => quote.symbol === symbol);
    if (options.length === 0) return [404, error('record_not_found', 'No such chain')];
    return [200, { data: { items: chainOf(options) } }];
  }

  function profiles() {
    const rows = (kind) =>
      listed(kind).map(
        (one) => `${kind.toUpperCase()},${streamerSymbol(one)},"A, b",${one.expiry}`,
      );
    return ['future', 'option']
      .flatMap((kind) => [
        `#${kind.toUpperCase()}::=TYPE,SYMBOL,DESCRIPTION,EXPIRATION`,
        ...rows(kind),
      ])
      .concat('##COMPLETE')
      .join('\r\n');
  }

  function eventsOf(quotes: MarketQuote[]) {
    return quotes.flatMap((quote) => {
      const eventSymbol = streamerSymbol(quote);
      if (quirks.mute.includes(eventSymbol)) return [];
      if (quote.kind === 'index') {
        const time = quote.time - quirks.indexLateMs;
        return [{ eventType: 'Trade', eventSymbol, price: quote.last, time }];
      }
      const time = quirks.datesQuotes ? quote.time : 0;
      const sides = { bidPrice: quote.bid, askPrice: quote.ask, bidTime: time, askTime: time };
      const close = market.settlements.find(
        ({ expiry }) => quote.kind === 'future' && expiry === quote.expiry,
      );
      const summary = close && {
        eventType: 'Summary',
        eventSymbol,
        // Until the day has settled, its close is only the last trade.
        dayId: Date.parse(standardCalendar.nextTradingDay(close.date)) / DAY_MS,
        dayClosePrice: quote.bid,
        dayClosePriceType: 'REGULAR',
        prevDayId: Date.parse(close.date) / DAY_MS,
        prevDayClosePrice: close.last,
        prevDayClosePriceType: 'FINAL',
      };
      return [{ eventType: 'Quote', eventSymbol, ...sides }, ...(summary ? [summary] : [])];
    });
  }

  function serve(socket) {
    const subscribed = new Set<string>();
    const announced = new Set<string>();
    let [isAuthorized, channel, fields, heardAt] = [false, 0, {}, Date.now()];
    const send = (type, channel, body = {}) => {
      if (session.isSilent) return;
      const message = JSON.parse(JSON.stringify({ type, channel, ...body }));
      frames.push({ from: 'server', message });
      socket.send(JSON.stringify(message));
    };
    const publish = (quotes: MarketQuote[], only = subscribed) => {
      const events = eventsOf(quotes).filter((one) => only.has(one.eventType + one.eventSymbol));
      const types = [...new Set(events.map(({ eventType }) => eventType))];
      for (const type of types.filter((one) => !announced.has(one))) {
        announced.add(type);
        if (quirks.config === 'absent') continue;
        fields[type] = [...fields[type].toReversed(), 'eventTime'];
        const config = { dataFormat: 'COMPACT', aggregationPeriod: 0.1 };
        send('FEED_CONFIG', channel, { ...config, eventFields: { [type]: fields[type] } });
      }
      const pairs = types.map((type) => [
        type,
        events
          .filter(({ eventType }) => eventType === type)
          .flatMap((event) => fields[type].map((name) => event[name] ?? 'NaN')),
      ]);
      // The vendor's own client reads only the first type of a frame.
      const datas = quirks.oneTypePerFrame ? pairs : pairs.length > 0 ? [pairs.flat()] : [];
      for (const data of datas) send('FEED_DATA', channel, { data });
    };
    const refuse = (error, message) => send('ERROR', 0, { error, message });

    socket.on('message', (bytes) => {
      const message = JSON.parse(bytes);
      frames.push({ from: 'client', message });
      heardAt = Date.now();
      if (message.type === 'KEEPALIVE') return;
      if (message.type === 'SETUP') {
        const timeouts = { keepaliveTimeout: quirks.keepaliveSeconds, acceptKeepaliveTimeout: 60 };
        send('SETUP', 0, { ...timeouts, version: '1.0-stand-in' });
        return send('AUTH_STATE', 0, { state: 'UNAUTHORIZED' });
      }
      if (message.type === 'AUTH') {
        logins += 1;
        isAuthorized = message.token === quoteToken && !isRefusing && !quirks.refusesTokens;
        return send('AUTH_STATE', 0, { state: isAuthorized ? 'AUTHORIZED' : 'UNAUTHORIZED' });
      }
      if (!isAuthorized) return refuse('BAD_ACTION', 'AUTH step missing');
      if (message.channel % 2 === 0) {
        return refuse('BAD_ACTION', 'Protocol violation with an even channel usage.');
      }
      if (message.type === 'CHANNEL_REQUEST') {
        channel = message.channel;
        send('CHANNEL_OPENED', channel, { service: 'FEED', parameters: message.parameters });
      } else if (message.channel !== channel) {
        refuse('BAD_ACTION', 'Channel is not open');
      } else if (message.type === 'FEED_SETUP') {
        fields = { ...fields, ...message.acceptEventFields };
        send('FEED_CONFIG', channel, { dataFormat: 'COMPACT', aggregationPeriod: 0.1 });
      } else if (message.type === 'FEED_SUBSCRIPTION') {
        const added = new Set<string>((message.add ?? []).map(({ type, symbol }) => type + symbol));
        for (const key of added) subscribed.add(key);
        publish(market.quotes, added);
      }
    });
    const stopListening = market.onQuotes((quotes) =>
      publish(quotes.filter(({ kind }) => ['index', 'future', 'etp', 'option'].includes(kind))),
    );
    const timer = setInterval(() => {
      send('KEEPALIVE', 0);
      if (Date.now() - heardAt < 1000 * quirks.keepaliveSeconds) return;
      refuse('TIMEOUT', 'The timeout has been reached.');
      socket.close();
    }, 200);
    const session = { socket, send, isSilent: false };
    socket.on('error', () => socket.terminate());
    socket.on('close', () => {
      clearInterval(timer);
      stopListening();
      sessions.delete(session);
    });
    return session;
  }

  const server = createServer(async (request, response) => {
    requests.push(`${request.method} ${request.url}`);
    const failure = quirks.failures.shift();
    const [status, body] = failure ? [failure.status, ''] : await answer(request);
    response.writeHead(status, { ...failure?.headers });
    response.end(typeof body === 'string' ? body : JSON.stringify(body));
  });
  const sockets = new WebSocketServer({ server, maxPayload: MAX_FRAME_BYTES });
  sockets.on('connection', (socket) => sessions.add(serve(socket)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const address = `127.0.0.1:${server.address().port}`;
  const url = `ws://${address}/realtime`;
  const drop = () => sessions.forEach(({ socket }) => socket.terminate());

  return {
    env: {
      VIXD_TASTYTRADE_URL: `http://${address}`,
      VIXD_TASTYTRADE_CLIENT_SECRET: CLIENT_SECRET,
      VIXD_TASTYTRADE_REFRESH_TOKEN: REFRESH_TOKEN,
    },
    /** For a customer of dxFeed itself. */
    dxfeedEnv: {
      VIXD_DXLINK_URL: url,
      VIXD_DXLINK_TOKEN: quoteToken,
      VIXD_DXLINK_INSTRUMENTS: `http://desk:ipf-password@${address}/ipf`,
    },
    quirks,
    requests,
    frames,
    issued,
    sessions,
    get logins() {
      return logins;
    },
    drop,
    goSilent: () => sessions.forEach((session) => (session.isSilent = true)),
    expireSession() {
      issued.push((accessToken = issue()), (quoteToken = issue()));
      for (const session of sessions) {
        session.send('ERROR', 0, { error: 'UNAUTHORIZED', message: 'The token has expired' });
        session.send('AUTH_STATE', 0, { state: 'UNAUTHORIZED' });
        session.isSilent = true;
      }
    },
    refuseLogins: () => void (isRefusing = true),
    async close() {
      drop();
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}

function chainOf(options) {
  const grouped = (quotes, keyOf) =>
    [...new Set(quotes.map(keyOf))].map((key) => [key, quotes.filter((one) => keyOf(one) === key)]);
  return grouped(options, rootOf).map(([root, ofRoot]) => ({
    'root-symbol': root,
    expirations: grouped(ofRoot, ({ expiry }) => expiry).map(([expiry, ofExpiry]) => ({
      'expiration-date': expiry,
      strikes: grouped(ofExpiry, ({ strike }) => strike).map(([strike, pair]) => ({
        'strike-price': strike.toFixed(2),
        ...Object.fromEntries(
          pair.map((one) => [
            `${one.right === 'C' ? 'call' : 'put'}-streamer-symbol`,
            streamerSymbol(one),
          ]),
        ),
      })),
    })),
  }));
}
