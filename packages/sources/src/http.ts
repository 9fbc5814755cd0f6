import { MINUTE_MS } from '@vixd/market';
import { z } from 'zod';
import { RetryLater, type Link } from './source.ts';

export const httpUrl = z.url({ protocol: /^https?$/, error: 'must be an http or https address' });

/** tastytrade refuses any that is not PRODUCT/VERSION. */
export const USER_AGENT = 'vixd/1';

const TIME_LIMIT_MS = 30_000;
const MAX_BODY_BYTES = 64 * 2 ** 20;
const TOO_MANY_REQUESTS = 429;
const LONGEST_PAUSE_MS = 60 * MINUTE_MS;

export interface Answer {
  status: number;
  ok: boolean;
  body: Buffer;
}

type Request = Omit<RequestInit, 'headers'> & { headers?: Record<string, string> };

/** One request, bounded in time and size. Any answer but "too many requests" is the caller's to judge. */
export async function request(link: Link, url: string, init: Request = {}): Promise<Answer> {
  const { host } = new URL(url);
  const ending = new AbortController();
  const abort = (): void => ending.abort(new Error('it took too long'));
  const timer = setTimeout(abort, TIME_LIMIT_MS);
  link.signal.addEventListener('abort', abort);
  try {
    link.signal.throwIfAborted();
    const headers = { 'User-Agent': USER_AGENT, ...init.headers };
    const response = await fetch(url, { ...init, headers, signal: ending.signal });
    const { status, ok } = response;
    const body = await readBody(response);
    link.heard();
    if (status !== TOO_MANY_REQUESTS) return { status, ok, body };
    const askedMs = 1000 * Number(response.headers.get('retry-after')) || MINUTE_MS;
    throw new RetryLater(`${host} asks for fewer requests.`, Math.min(askedMs, LONGEST_PAUSE_MS));
  } catch (error) {
    if (error instanceof RetryLater) throw error;
    const { message, code } = ((error as Error).cause ?? error) as NodeJS.ErrnoException;
    throw new Error(`The request to ${host} failed: ${message || code}.`, { cause: error });
  } finally {
    clearTimeout(timer);
    link.signal.removeEventListener('abort', abort);
  }
}

async function readBody({ body }: Response): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of (body ?? []) as AsyncIterable<Uint8Array>) {
    size += chunk.length;
    if (size > MAX_BODY_BYTES) throw new Error('its answer is too large');
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
