import { WebSocket } from 'ws';
import { USER_AGENT } from '../http.ts';
import { RetryLater, type Link } from '../source.ts';
import {
  decodeEvents,
  MAX_FRAME_BYTES,
  parseFrame,
  type EventFields,
  type FeedEvent,
  type Frame,
  type Subscription,
} from './frames.ts';

export const KEEPALIVE_SECONDS = 60;

/** A client's channels are odd. */
const FEED_CHANNEL = 1;
const AGGREGATION_SECONDS = 0.1;
const SESSIONS_PAUSE_MS = 60_000;

export interface SessionOptions {
  url: string;
  token: string | undefined;
  fields: EventFields;
  onEvent: (event: FeedEvent) => void;
  /** What it means that the token was refused at login. */
  refusal: (detail: string) => Error;
}

/** Logs in and opens a feed. Gives the way to subscribe. Any later fault goes to `link.fail`. */
export function openSession(
  link: Link,
  { url, token, fields: requested, onEvent, refusal }: SessionOptions,
): Promise<(add: Subscription[]) => void> {
  link.signal.throwIfAborted();
  const headers = { 'User-Agent': USER_AGENT };
  const socket = new WebSocket(url, { maxPayload: MAX_FRAME_BYTES, headers });
  const send = (type: string, channel: number, body = {}): void =>
    socket.send(JSON.stringify({ type, channel, ...body }));
  let stage: 'greeting' | 'token-sent' | 'authorized' = 'greeting';
  let fields = requested;
  let keepalives: NodeJS.Timeout | undefined;

  const unauthorized = (detail: string): Error => {
    if (/sessions/i.test(detail)) return new RetryLater(`dxLink: ${detail}`, SESSIONS_PAUSE_MS);
    if (stage !== 'authorized') return refusal(detail);
    return new Error(`dxLink ended the session, as it does when a token expires. ${detail}`.trim());
  };

  const act = (frame: Frame, onOpened: () => void): void => {
    switch (frame.type) {
      case 'SETUP': {
        const seconds = Math.min(frame.keepaliveTimeout ?? Infinity, KEEPALIVE_SECONDS) / 2;
        clearInterval(keepalives);
        keepalives = setInterval(() => send('KEEPALIVE', 0), 1000 * Math.max(seconds, 0.1));
        return;
      }
      case 'AUTH_STATE':
        if (frame.state === 'AUTHORIZED') {
          if (stage === 'authorized') return;
          stage = 'authorized';
          const feed = { service: 'FEED', parameters: { contract: 'AUTO' } };
          return send('CHANNEL_REQUEST', FEED_CHANNEL, feed);
        }
        // The first is only a prompt.
        if (stage !== 'greeting' || token === undefined) throw unauthorized('');
        stage = 'token-sent';
        return send('AUTH', 0, { token });
      case 'CHANNEL_OPENED':
        send('FEED_SETUP', FEED_CHANNEL, {
          acceptAggregationPeriod: AGGREGATION_SECONDS,
          acceptDataFormat: 'COMPACT',
          acceptEventFields: requested,
        });
        return onOpened();
      case 'FEED_CONFIG':
        fields = { ...fields, ...frame.eventFields };
        return;
      case 'FEED_DATA':
        return decodeEvents(frame.data, fields).forEach(onEvent);
      case 'CHANNEL_CLOSED':
        throw new Error('dxLink closed the feed.');
      case 'ERROR':
        if (frame.error === 'UNAUTHORIZED') throw unauthorized(frame.message);
        // The specification calls errors informational: the server closes the link if it must.
        return link.notice('error', `dxLink reports ${frame.error}: ${frame.message}`);
    }
  };

  return new Promise((resolve, reject) => {
    const { host } = new URL(url);
    const subscribe = (add: Subscription[]): void =>
      send('FEED_SUBSCRIPTION', FEED_CHANNEL, { add });
    link.signal.addEventListener('abort', () => {
      clearInterval(keepalives);
      socket.terminate();
      reject(link.signal.reason as Error);
    });
    socket.on('open', () =>
      send('SETUP', 0, {
        version: `0.1-${USER_AGENT}`,
        keepaliveTimeout: KEEPALIVE_SECONDS,
        acceptKeepaliveTimeout: KEEPALIVE_SECONDS,
      }),
    );
    socket.on('message', (bytes: Buffer) => {
      if (link.signal.aborted) return;
      link.heard();
      try {
        const frame = parseFrame(bytes.toString());
        if (frame) act(frame, () => resolve(subscribe));
      } catch (error) {
        link.fail(error as Error);
      }
    });
    socket.on('error', ({ message, code }: NodeJS.ErrnoException) =>
      link.fail(new Error(`The connection to ${host} failed: ${message || code}.`)),
    );
    socket.on('close', () => link.fail(new Error(`${host} closed the connection.`)));
  });
}
