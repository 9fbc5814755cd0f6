import { request as plainRequest, type IncomingMessage } from 'node:http';
import { request as secureRequest } from 'node:https';

const TIME_LIMIT_MS = 10_000;
const LONGEST_RETRY_AFTER_MS = 3_600_000;

export interface PostFailure {
  /** Has no part of the address, which is a secret, and none of the answer, which may repeat it. */
  cause: string;
  status?: number;
  retryAfterMs?: number;
}

interface Post {
  body: object;
  idempotencyKey: string;
  signal: AbortSignal;
  now: () => number;
}

/** Gives nothing if the receiver took it. No redirect is followed. */
export function post(url: string, given: Post): Promise<PostFailure | undefined> {
  const { body, idempotencyKey, signal, now } = given;
  const address = new URL(url);
  const headers = {
    'content-type': 'application/json',
    'idempotency-key': idempotencyKey,
    'user-agent': 'vixd',
  };
  const send = address.protocol === 'https:' ? secureRequest : plainRequest;
  return new Promise((resolve) => {
    // A connection of its own: a kept one can be closed under a post, which may then come twice.
    const request = send(address, { method: 'POST', headers, agent: false, signal }, (response) => {
      resolve(failureOf(response, now()));
      response.on('error', () => undefined).resume();
    });
    const timer = setTimeout(() => {
      resolve({ cause: `no answer came in ${TIME_LIMIT_MS / 1000} seconds` });
      request.destroy();
    }, TIME_LIMIT_MS).unref();
    request
      .on('close', () => clearTimeout(timer))
      .on('error', ({ code }: NodeJS.ErrnoException) => {
        resolve({ cause: `the connection failed (${code ?? 'no cause given'})` });
      })
      .end(JSON.stringify(body));
  });
}

function failureOf(response: IncomingMessage, now: number): PostFailure | undefined {
  const { statusCode: status = 0, headers } = response;
  if (status >= 200 && status < 300) return undefined;
  const asked = headers['retry-after'] ?? '';
  const waitMs = /^\d+(\.\d+)?$/.test(asked) ? 1000 * Number(asked) : Date.parse(asked) - now;
  const isRedirect = status >= 300 && status < 400;
  return {
    cause: `it answered ${status}${isRedirect ? ', a redirect, which is not followed' : ''}`,
    status,
    retryAfterMs: waitMs > 0 ? Math.min(waitMs, LONGEST_RETRY_AFTER_MS) : undefined,
  };
}
