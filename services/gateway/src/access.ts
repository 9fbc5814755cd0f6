import { createHash, createHmac, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';

const SESSION_SECONDS = 30 * 86_400;

/**
 * Admits a program that sends the token, and a browser that once traded it for a cookie. The cookie
 * is an expiry signed with the token, so it holds on every gateway and ends when the token changes.
 */
export class Access {
  readonly #token: string;
  readonly #now: () => number;
  /** Browsers share cookies between ports, so gateways with different tokens use different names. */
  readonly #cookieName: string;

  constructor(token: string, now: () => number) {
    this.#token = token;
    this.#now = now;
    this.#cookieName = `vixd-${this.#sign('cookie name').slice(0, 4)}`;
  }

  admits(headers: IncomingHttpHeaders): boolean {
    return this.hasToken(headers) || this.#hasSession(headers);
  }

  hasToken({ authorization = '' }: IncomingHttpHeaders): boolean {
    const offered = /^Bearer +(\S+)$/i.exec(authorization)?.[1];
    return offered !== undefined && sameSecret(offered, this.#token);
  }

  /** The Set-Cookie header that starts a session. */
  sessionCookie({ secure }: { secure: boolean }): string {
    const expiry = String(Math.floor(this.#now() / 1000) + SESSION_SECONDS);
    return [
      `${this.#cookieName}=${expiry}.${this.#sign(expiry)}`,
      `Max-Age=${SESSION_SECONDS}`,
      'Path=/',
      'HttpOnly',
      'SameSite=Strict',
      ...(secure ? ['Secure'] : []),
    ].join('; ');
  }

  #hasSession({ cookie = '' }: IncomingHttpHeaders): boolean {
    return cookie.split(';').some((pair) => {
      const [name, expiry, signature = ''] = pair.trim().split(/[=.]/);
      return (
        name === this.#cookieName &&
        Number(expiry) * 1000 > this.#now() &&
        sameSecret(signature, this.#sign(expiry))
      );
    });
  }

  #sign(text: string): string {
    return createHmac('sha256', this.#token).update(text).digest('hex');
  }
}

/** Hashing first gives equal lengths, so the time taken tells nothing of either. */
function sameSecret(offered: string, expected: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(digest(offered), digest(expected));
}
