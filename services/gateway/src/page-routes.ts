import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import type { FastifyInstance } from 'fastify';
import type { Access } from './access.ts';
import { challenge } from './guards.ts';

const CONTENT_TYPES: Record<string, string> = {
  '.css': 'text/css; charset=utf-8',
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
};

const PUBLIC = { config: { exposure: 'public' } } as const;

/** The page's files hold no figures. They are read once, so no request names a path on disk. */
export function addPageRoutes(app: FastifyInstance, folder: string, access?: Access): void {
  for (const file of readdirSync(folder).filter((name) => name !== 'index.html')) {
    const body = readFileSync(join(folder, file));
    const etag = `"${createHash('sha256').update(body).digest('base64url')}"`;
    app.get(`/${file}`, PUBLIC, ({ headers }, reply) => {
      reply.headers({ etag, 'cache-control': 'no-cache' });
      if (headers['if-none-match'] === etag) return reply.code(304).send();
      return reply.type(CONTENT_TYPES[extname(file)] ?? 'text/plain; charset=utf-8').send(body);
    });
  }

  const page = readFileSync(join(folder, 'index.html'));
  app.get('/', PUBLIC, ({ headers }, reply) => {
    // A stranger gets the same page, which then asks for the token.
    if (access && !access.admits(headers)) challenge(reply);
    return reply.type(CONTENT_TYPES['.html']).send(page);
  });

  app.get('/v1/session', ({ headers }, reply) => {
    if (access?.hasToken(headers)) {
      const secure = headers['x-forwarded-proto'] === 'https';
      reply.header('set-cookie', access.sessionCookie({ secure }));
    }
    return reply.code(204).send();
  });
}
