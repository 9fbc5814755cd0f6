import type { FastifyInstance, FastifyReply } from 'fastify';
import type { Access } from './access.ts';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** A `public` route needs no token. A `probe` may also be called by any host name. */
    exposure?: 'public' | 'probe';
  }
}

const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "font-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

const HEADERS = {
  'content-security-policy': CONTENT_SECURITY_POLICY,
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
  'cache-control': 'no-store',
};

interface Guards {
  isOwnHost: (header: string | undefined) => boolean;
  access: Access | undefined;
}

export function refuse(reply: FastifyReply, status: number, error: string): FastifyReply {
  return reply.code(status).send({ error });
}

export function challenge(reply: FastifyReply): FastifyReply {
  return reply.code(401).header('www-authenticate', 'Bearer realm="vixd"');
}

/** Every route is closed unless its `exposure` says otherwise. */
export function addGuards(app: FastifyInstance, { isOwnHost, access }: Guards): void {
  app.addHook('onRequest', async ({ method, headers, routeOptions }, reply) => {
    const { exposure } = routeOptions.config;
    // On the raw response, so that event streams carry them too.
    for (const [name, value] of Object.entries(HEADERS)) reply.raw.setHeader(name, value);
    if (exposure !== 'probe' && !isOwnHost(headers.host)) {
      return refuse(reply, 403, 'This host name is not known here. Add it to VIXD_ALLOWED_HOSTS.');
    }
    if (method !== 'GET' && method !== 'HEAD') {
      return refuse(reply.header('allow', 'GET, HEAD'), 405, 'The gateway is read-only.');
    }
    if (!exposure && access && !access.admits(headers)) {
      return challenge(reply).send({ error: 'Send the header "Authorization: Bearer TOKEN".' });
    }
    return undefined;
  });
}
